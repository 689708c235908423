/*
 * demand.h
 *	  Arithmetic on vectors of demands, and surrogate sizes.
 *
 * Vectors have no natural order by size. So the heuristics use a surrogate size:
 * the weighted sum of a vector's demands. The axis weights favour the scarce
 * dimensions, and are scaled so that a full bin has a surrogate size of 1. If a
 * vector fits a room, its surrogate size is no larger than the room's.
 */
#ifndef PACKING_OFFLINE_VECTOR_DEMAND_H
#define PACKING_OFFLINE_VECTOR_DEMAND_H

#include "packing/offline/common/instance.h"

static inline bool
demand_fits(int dims, const Tick *size, const Tick *room)
{
	for (int axis = 0; axis < dims; axis++)
		if (size[axis] > room[axis])
			return false;
	return true;
}

static inline void
demand_add(int dims, Tick *sum, const Tick *size, Tick times)
{
	for (int axis = 0; axis < dims; axis++)
		sum[axis] += size[axis] * times;
}

static inline void
demand_copy(int dims, Tick *to, const Tick *from)
{
	for (int axis = 0; axis < dims; axis++)
		to[axis] = from[axis];
}

/* How many of a size fit the room, up to a limit. */
static inline Tick
demand_copies(int dims, const Tick *size, const Tick *room, Tick limit)
{
	for (int axis = 0; axis < dims && limit > 0; axis++)
		if ((__int128) size[axis] * limit > room[axis])
			limit = room[axis] / size[axis];
	return limit;
}

/* The weights are for one tick on each axis. */
static inline double
surrogate_size(int dims, const Tick *size, const double *axis_weights)
{
	double worth = 0;

	for (int axis = 0; axis < dims; axis++)
		worth += (double) size[axis] * axis_weights[axis];
	return worth;
}

/* The bins that all items would fill in each dimension. */
extern void demand_totals(const Instance *instance, double *totals);

/* The bins that the fullest dimension needs, as a fraction, and at least 1. */
extern double demand_bins(const Instance *instance);

/* From such totals: 1 for the fullest dimension, and far less for those with room to spare. */
extern void demand_scarcity(int dims, const double *totals, double *scarcity);

/* Axis weights in proportion to scarcity. */
extern void demand_axis_weights(const Instance *instance, double *axis_weights);

#endif
