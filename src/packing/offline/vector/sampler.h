/*
 * sampler.h
 *	  The items from which bins are filled, in order of falling worth.
 *
 * Where types are few, one sample holds all the items. Otherwise a sample is
 * every kth item of the instance, which is like the whole, and small enough to
 * be searched in the cache.
 */
#ifndef PACKING_OFFLINE_VECTOR_SAMPLER_H
#define PACKING_OFFLINE_VECTOR_SAMPLER_H

#include "packing/offline/common/instance.h"
#include "packing/offline/vector/fit_filter.h"

/* The items of one type in the sample. */
typedef struct Batch
{
	const Tick *size;
	int32_t next_item;
	int32_t left;
	int32_t in_bin; /* taken for the bin that is being filled */
} Batch;

typedef struct Sampler
{
	const Instance *instance;
	double axis_weights[MAX_DIMS];
	double tick_share[MAX_DIMS]; /* of a bin */
	FitFilter filter;
	int32_t samples;
	int32_t max_batches;   /* of any sample */
	int32_t *item_type_of; /* each item; NULL if there is one sample */

	/* By the number of a pile, which follows falling worth. */
	int32_t batch_count;
	Batch *batches;
	int32_t *surrogates;
	float *shares; /* dims for each: its size in fractions of a bin */

	/* The piles that are not empty stand at the places from "front" to pile_count - 1. */
	int32_t front;
	uint16_t *batch_at;
	uint64_t *keys; /* with a block of marks that are too large after the last */

	double totals[MAX_DIMS]; /* the bins that its items would fill in each dimension */
} Sampler;

extern void sampler_init(Sampler *sampler, const Instance *instance);
extern void sampler_load(Sampler *sampler, int32_t sample);

/* No pile before this place fits the room. */
extern int32_t sampler_first_position(const Sampler *sampler, const Tick *room);

/* Puts items of a pile into a bin. If that empties it, sampler_drop() must follow. */
extern void sampler_take(Sampler *sampler, int32_t batch, int32_t count, int32_t bin,
						 Layout *layout);
extern void sampler_drop(Sampler *sampler, int32_t position);

#endif
