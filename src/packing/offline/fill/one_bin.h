/*
 * one_bin.h
 *	  Deciding exactly whether a few boxes fit one bin.
 */
#ifndef PACKING_OFFLINE_FILL_ONE_BIN_H
#define PACKING_OFFLINE_FILL_ONE_BIN_H

#include "packing/offline/common/instance.h"

/* Sets of items are 16-bit masks, and exact.c keeps a table with a byte for every set. */
#define MAX_EXACT_ITEMS 16

typedef uint32_t ItemSet; /* a bit for each item of a small instance */

typedef enum Verdict
{
	VERDICT_FITS = 1,
	VERDICT_NEVER,
	VERDICT_UNKNOWN
} Verdict;

/* An item's shapes: the different extents, over its turns, in which it fits an empty bin. */
typedef struct ItemShapes
{
	int32_t type;
	int count;
	uint8_t turns[MAX_TURNS];
	Tick extents[MAX_TURNS][MAX_BOX_DIMS];
} ItemShapes;

extern void item_shapes_find(ItemShapes *shapes, const Instance *instance, int32_t type);

/*
 * Decides whether the items of the set fit one bin, by geometry alone. Gives up after
 * this many nodes, or when the budget runs out. Given a layout, it overdraws the
 * budget instead, and writes the origins and turns that it finds.
 */
extern Verdict one_bin_decide(const Spec *spec, const ItemShapes *items, ItemSet set, int64_t nodes,
							  Layout *layout, Budget *budget);

#endif
