/*
 * position_index.h
 *	  Ordered sets of positions along a strip, stored so that a change writes one record.
 *
 * A position can be in a set several times, and 0 is always in it.
 */
#ifndef PACKING_POOL_BINS_POSITION_INDEX_H
#define PACKING_POOL_BINS_POSITION_INDEX_H

#include "packing/pool/bins/bin_set.h"

typedef enum PositionIndex
{
	ITEM_ENDS, /* gives the strip's new length when the item that reached furthest leaves */
	SECTION_STARTS
} PositionIndex;

extern void position_add(Bins *bins, PositionIndex index, Tick position);
extern void position_remove(Bins *bins, PositionIndex index, Tick position);

/* The highest position in the set that is not above this one. */
extern Tick position_floor(Bins *bins, PositionIndex index, Tick position);

#endif
