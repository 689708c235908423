/*
 * fit_filter.h
 *	  A fit test for a whole vector in one subtraction.
 *
 * A mark is a word with a lane for each dimension, which holds a demand or a
 * room on a coarse scale, under a guard bit. Taking a size's mark from a room's
 * borrows the guard of each lane that is too small. Whatever fits passes, and
 * little else does, so the exact test is seldom needed. It is all plain 64-bit
 * arithmetic, which compilers vectorise for any x86-64 or ARM.
 */
#ifndef PACKING_OFFLINE_VECTOR_FIT_FILTER_H
#define PACKING_OFFLINE_VECTOR_FIT_FILTER_H

#include "packing/model/spec.h"

/* With more dimensions than this, the scarcest get the lanes. */
#define MAX_FILTER_LANES 15

/* Marks are tested this many at a time, with one branch. */
#define FILTER_BLOCK 8

typedef struct FitFilter
{
	int lanes;
	int lane_bits;
	uint64_t guards;
	uint64_t too_large; /* the mark of a size that passes for no room */
	int axis[MAX_FILTER_LANES];
	double scale[MAX_FILTER_LANES];
} FitFilter;

/* The prices are those of demand_prices(). */
extern void fit_filter_init(FitFilter *filter, const Spec *spec, const double *axis_weights);

/* No number may exceed the capacity. */
static inline uint64_t
fit_filter_size_key(const FitFilter *filter, const Tick *size)
{
	uint64_t key = 0;

	for (int lane = 0; lane < filter->lanes; lane++)
		key = key << filter->lane_bits |
			  (uint64_t) (int64_t) ((double) size[filter->axis[lane]] * filter->scale[lane]);
	return key;
}

static inline uint64_t
fit_filter_room_key(const FitFilter *filter, const Tick *room)
{
	return fit_filter_size_key(filter, room) | filter->guards;
}

/* Below zero if the size may fit: a sign, so that verdicts combine without branches. */
static inline int64_t
fit_filter_test(uint64_t guards, uint64_t size_key, uint64_t room_key)
{
	return (int64_t) (~(room_key - size_key) & guards) - 1;
}

#endif
