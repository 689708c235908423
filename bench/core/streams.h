/*
 * streams.h
 *	  Seeded traces for each problem, with and without each constraint.
 */
#ifndef BENCH_STREAMS_H
#define BENCH_STREAMS_H

#include "trace.h"

#define STREAM_SHAPES 10

typedef enum Variant
{
	VARIANT_PLAIN,
	VARIANT_TEXTBOOK,
	VARIANT_PINS,
	VARIANT_APART,
	VARIANT_WEIGHTS,
	VARIANT_PADDING,
	VARIANT_MAX_BINS,
	STREAM_VARIANTS
} Variant;

extern const char *stream_shape_name(int shape);
extern const char *stream_variant_name(Variant variant);

/* False if the problem has no such option. */
extern bool stream_generate(int number, Variant variant, Trace *trace);

#endif
