/*
 * box_bounds.h
 *	  The lower bounds that bins and strips of boxes share.
 */
#ifndef PACKING_OFFLINE_BOUNDS_BOX_BOUNDS_H
#define PACKING_OFFLINE_BOUNDS_BOX_BOUNDS_H

#include <math.h>

#include "packing/offline/common/instance.h"

/* Raises a known bound to that of the volume, and of the best product of functions that it finds.
 */
extern Tick box_product_bound(const Instance *instance, Tick known);

/* From boxes of which no two share a bin, or a stretch of a strip. */
extern Tick box_conflict_bound(const Instance *instance);

/* The shortest that a size can be on each axis, over the turns in which it fits. */
extern void box_least_extent(const Spec *spec, const Tick *size, Tick *least);

/*
 * The whole bound that follows from a floating-point sum of this many terms,
 * none negative and each the result of at most 60 rounded operations.
 */
static inline Tick
bound_from_sum(double sum, int64_t terms)
{
	double safe = ceil(sum * (1 - (double) (terms + 64) * 0x1p-52));

	return safe < (double) MAX_STRIP_LENGTH ? (Tick) safe : MAX_STRIP_LENGTH;
}

#endif
