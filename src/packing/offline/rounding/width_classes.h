/*
 * width_classes.h
 *	  Rounding the wide rectangles of a 2-D strip up to a few widths.
 */
#ifndef PACKING_OFFLINE_ROUNDING_WIDTH_CLASSES_H
#define PACKING_OFFLINE_ROUNDING_WIDTH_CLASSES_H

#include "packing/offline/rounding/pieces.h"

/* A smaller epsilon counts as this one, which keeps the LP within MAX_LP_ROWS. */
#define LEAST_STRIP_EPSILON 0.05
#define MAX_ACROSS 42
#define MAX_WIDTH_CLASSES 900

/* So few are not rounded, and their LP is solved as far as pricing can take it. */
#define FEW_WIDTHS 24

/* Far above what an LP takes; only numerical trouble should ever meet it. */
#define STRIP_SCHEME_WORK INT64_C(20000000000)

typedef struct WidthClasses
{
	Tick strip_width;
	double epsilon;
	int max_across; /* a rectangle is narrow if this many of it fit side by side */
	double area;	/* of all pieces, as a length of strip */
	int32_t count;
	Tick widths[MAX_WIDTH_CLASSES]; /* falling */
} WidthClasses;

/* With no groups yet. */
extern WidthClasses *width_classes_create(const Pieces *pieces);

/*
 * Finds the groups for the wide pieces. With "both_turns", they also serve for
 * those that could be turned, whichever of them are.
 */
extern void width_classes_find(WidthClasses *classes, const Pieces *pieces, bool both_turns);

static inline bool
width_is_narrow(const WidthClasses *classes, Tick width)
{
	return width <= classes->strip_width / classes->max_across;
}

/* The narrowest group that is at least this wide, or -1. */
extern int32_t width_class_of(const WidthClasses *classes, Tick width);

/* Whether a piece is wide, and turned would be another wide piece that fits. */
extern bool width_has_choice(const WidthClasses *classes, const Tick *extent);

#endif
