/*
 * box_bounds.h
 *	  The lower bounds that bins and strips of boxes share.
 */
#ifndef PACKING_OFFLINE_BOUNDS_BOX_BOUNDS_H
#define PACKING_OFFLINE_BOUNDS_BOX_BOUNDS_H

#include <math.h>

#include "packing/offline/common/instance.h"

/* The highest of "known", the volume bound, and the bounds from dual-feasible functions. */
extern Tick box_product_bound(const Instance *instance, Tick known);

/* The bound from boxes of which no two can share a bin, or lie side by side in a strip. */
extern Tick box_conflict_bound(const Instance *instance);

/* The shortest that a size can be on each axis, over the turns in which it fits. */
extern void box_least_extent(const Spec *spec, const Tick *size, Tick *least);

/*
 * Rounds a floating-point lower bound up to an integer, after taking off the most
 * that rounding errors can have added. The sum has this many terms. None may be
 * negative or the result of more than 60 rounded operations.
 */
static inline Tick
bound_from_sum(double sum, int64_t terms)
{
	double safe = ceil(sum * (1 - (double) (terms + 64) * 0x1p-52));

	return safe < (double) MAX_STRIP_LENGTH ? (Tick) safe : MAX_STRIP_LENGTH;
}

#endif
