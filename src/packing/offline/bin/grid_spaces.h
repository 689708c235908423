/*
 * grid_spaces.h
 *	  The free space of a bin as a list of maximal empty cuboids, which may overlap.
 *
 * Coordinates have a lane for each axis. The list may leave spaces out, but
 * every space on it is empty.
 */
#ifndef PACKING_OFFLINE_BIN_GRID_SPACES_H
#define PACKING_OFFLINE_BIN_GRID_SPACES_H

#include "packing/util/lanes.h"

/* Bounds the time of a step in many dimensions. */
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

/* Takes the box out of the free space, dropping what is thinner than "least". Returns the work. */
extern int64_t grid_spaces_subtract(GridSpaces *list, const Lanes *lanes, Cuboid box, Word least);

#endif
