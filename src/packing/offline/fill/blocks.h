/*
 * blocks.h
 *	  Filling one bin with blocks of equal boxes, from an index of the unplaced ones.
 */
#ifndef PACKING_OFFLINE_FILL_BLOCKS_H
#define PACKING_OFFLINE_FILL_BLOCKS_H

#include "packing/offline/common/item_index.h"

/* So many boxes from one slot of the index. */
typedef struct TakenBoxes
{
	int32_t slot;
	int32_t count;
} TakenBoxes;

typedef struct TakenList
{
	TakenBoxes *at;
	int32_t count;
	int32_t allocated;
} TakenList;

typedef struct BlockFiller
{
	ItemIndex index;
	int layer_axis; /* blocks grow along this axis last, and so tend to be thin on it */
	bool layered;	/* prefer to cut spaces into layers across that axis */

	double weight_ratio; /* for the bin's WeightBalance */

	TakenList taken; /* what the last fill took from the index */

	/* During a fill: the groups in the bin, and the boxes that those keep out. */
	bool *has_group;
	TakenList hidden;

	struct Residual *spaces; /* a stack of those that are still to be filled */
	int32_t spaces_allocated;
} BlockFiller;

/*
 * Fills a bin and takes its boxes out of the index. Seed 0 makes the greedy choice at
 * every step, and any other seed makes some choices at random. The same index and seed
 * give the same bin. Unless the layout is NULL, the bin is appended to it. Returns the
 * number of boxes, which is 0 only if the index is empty.
 */
extern int32_t blocks_fill_bin(BlockFiller *filler, uint32_t seed, Layout *layout, Budget *budget);

/* Returns the boxes of the last fill to the index. */
extern void blocks_undo(BlockFiller *filler, Budget *budget);

#endif
