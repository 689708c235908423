/*
 * grid_spaces.h
 *	  The maximal spaces of a bin during an offline search, on a window's grid.
 *
 * A maximal space is an empty cuboid that cannot grow in any direction. Such spaces
 * overlap, and a box fits the bin exactly if it fits one of them. A list may leave
 * some out, but every space on it is empty.
 *
 * space/free_boxes.c keeps the same for a stored bin, in exact ticks. Here a corner is
 * one machine word with a lane for each axis (util/lanes.h), because a search updates
 * these lists millions of times.
 */
#ifndef PACKING_OFFLINE_FILL_GRID_SPACES_H
#define PACKING_OFFLINE_FILL_GRID_SPACES_H

#include "packing/util/lanes.h"

/*
 * Spaces multiply in many dimensions. Dropping those beyond this many bounds the time
 * of a step, and may miss a fit. A round figure.
 */
#define MAX_SPACES 1024

typedef struct Cuboid
{
	Word low;
	Word high;
} Cuboid;

typedef struct GridSpaces
{
	Cuboid *spaces;
	int32_t count;
	int32_t allocated;
} GridSpaces;

static inline bool
cuboids_overlap(const Lanes *lanes, Cuboid left, Cuboid right)
{
	return (lanes_at_most(lanes->guards, left.high, right.low) |
			lanes_at_most(lanes->guards, right.high, left.low)) == 0;
}

static inline bool
cuboid_contains(const Lanes *lanes, Cuboid outer, Cuboid inner)
{
	return (lanes_at_most(lanes->guards, outer.low, inner.low) &
			lanes_at_most(lanes->guards, inner.high, outer.high)) == lanes->guards;
}

/* Does nothing if the list is full. */
extern void grid_spaces_append(GridSpaces *list, Cuboid space);

/*
 * Takes a box out of the free space, and drops the spaces that are thinner than
 * "least" on some axis. Returns the work done.
 */
extern int64_t grid_spaces_subtract(GridSpaces *list, const Lanes *lanes, Cuboid box, Word least);

#endif
