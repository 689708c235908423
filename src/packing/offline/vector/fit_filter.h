/*
 * fit_filter.h
 *	  A quick test of whether a vector may fit, on all dimensions with one subtraction.
 *
 * A key packs a vector into one word. Each dimension has a lane of a few bits,
 * which holds the demand on a coarse scale, below a guard bit. A room's key has its
 * guards set. Subtracting a size's key clears the guard of each lane in which the
 * room is too small.
 *
 * Whatever fits passes, and little else does, so the exact test is seldom needed.
 * Unlike the keys of size_keys.h, these are proportional to the demands, so the key
 * of several items is the sum of their keys.
 */
#ifndef PACKING_OFFLINE_VECTOR_FIT_FILTER_H
#define PACKING_OFFLINE_VECTOR_FIT_FILTER_H

#include "packing/model/spec.h"

/* Leaves 4 bits to a lane. With more dimensions than this, the scarcest get the lanes. */
#define MAX_FILTER_LANES 15

/* Keys are tested this many at a time, with one branch. */
#define FILTER_BLOCK 8

typedef struct FitFilter
{
	int lanes;
	int lane_bits;
	uint64_t guards;
	uint64_t too_large; /* a size's key that fails against every room */
	int axis[MAX_FILTER_LANES];
	double scale[MAX_FILTER_LANES];
} FitFilter;

/* The axis weights decide which dimensions get lanes. */
extern void fit_filter_init(FitFilter *filter, const Spec *spec, const double *axis_weights);

/* No demand may exceed the capacity. */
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

/* Negative if the size may fit. Several results can be combined with | and no branch. */
static inline int64_t
fit_filter_test(uint64_t guards, uint64_t size_key, uint64_t room_key)
{
	return (int64_t) (~(room_key - size_key) & guards) - 1;
}

#endif
