/*
 * size_keys.h
 *	  Testing whether an item fits a free space, on all axes with one subtraction.
 *
 * A key packs a size into one machine word (see lanes.h), with a lane for each side
 * and one for the weight if that is limited. Sides that may swap are sorted first,
 * so one test covers every turn. A lane stores only the range between the shortest
 * and the longest item, to save bits.
 *
 * If that range is still too wide, the lane drops its low bits. An item that fits
 * then still passes the test, but one that passes may not fit, and the caller must
 * compare the real sides.
 */
#ifndef PACKING_OFFLINE_COMMON_SIZE_KEYS_H
#define PACKING_OFFLINE_COMMON_SIZE_KEYS_H

#include "packing/offline/common/instance.h"
#include "packing/util/lanes.h"

/* Enough for a box and its weight. With more, a lane would be too coarse to rule much out. */
#define MAX_LANES 12

typedef struct SizeKeys
{
	int dims;
	Lanes lanes;
	int free_sides;				  /* how many of the first sides may swap */
	bool exact;					  /* no lane loses bits */
	Word no_fit;				  /* a key that fails against every free space */
	Tick longest[MAX_LANES];	  /* of any item; longer lengths are clamped to it */
	Tick shortest[MAX_LANES + 1]; /* of any item; stored as 0 */
	int shift[MAX_LANES];		  /* low bits that each lane drops */
} SizeKeys;

extern SizeKeys size_keys_create(const Instance *instance);

static inline void
size_keys_order_pair(Tick *longer, Tick *shorter)
{
	Tick first = *longer;
	Tick second = *shorter;

	*longer = first > second ? first : second;
	*shorter = first > second ? second : first;
}

/* As spec_canonical_size(), in place and without branching on the sides. */
static inline void
size_keys_order_sides(const SizeKeys *keys, Tick *sides)
{
	if (keys->free_sides >= 2)
		size_keys_order_pair(&sides[0], &sides[1]);
	if (keys->free_sides == 3)
	{
		size_keys_order_pair(&sides[1], &sides[2]);
		size_keys_order_pair(&sides[0], &sides[1]);
	}
}

static inline Word
size_keys_lane(const SizeKeys *keys, int lane, Tick length)
{
	Tick useful = length < keys->longest[lane] ? length : keys->longest[lane];

	return lanes_put(&keys->lanes, (useful - keys->shortest[lane]) >> keys->shift[lane], lane);
}

/* The highest number that a key can have in the lane. */
static inline Word
size_keys_range(const SizeKeys *keys, int lane)
{
	return (Word) (keys->longest[lane] - keys->shortest[lane]) >> keys->shift[lane];
}

/*
 * Whether a free space, with its sides in canonical order, is at least as large as
 * the shortest item in every lane. If not, nothing fits it and it has no key.
 */
static inline bool
size_keys_covers(const SizeKeys *keys, const Tick *sides, Tick weight)
{
	Tick spare = weight - keys->shortest[keys->dims];

	for (int axis = 0; axis < keys->dims; axis++)
		spare |= sides[axis] - keys->shortest[axis];
	return spare >= 0;
}

/* The key of an item's size, or of a free space that size_keys_covers() accepts. */
static inline Word
size_key(const SizeKeys *keys, const Tick *sides, Tick weight)
{
	Word key = 0;

	for (int axis = 0; axis < keys->dims; axis++)
		key |= size_keys_lane(keys, axis, sides[axis]);
	if (keys->lanes.count > keys->dims)
		key |= size_keys_lane(keys, keys->dims, weight);
	return key;
}

#endif
