/*
 * blocks.h
 *	  Filling one bin from the index, by blocks of equal boxes and cuts from wall to wall.
 */
#ifndef PACKING_OFFLINE_BIN_BLOCKS_H
#define PACKING_OFFLINE_BIN_BLOCKS_H

#include "packing/offline/common/item_index.h"

typedef struct TakenBoxes
{
	int32_t slot;
	int32_t count;
} TakenBoxes;

typedef struct BlockFiller
{
	ItemIndex index;
	int layer_axis; /* blocks grow along it last */
	bool layered;	/* spaces are cut into layers across that axis */

	double weight_ratio; /* as a WeightBalance takes it */

	/* What the last fill took from the index. */
	TakenBoxes *taken;
	int32_t taken_count;
	int32_t taken_allocated;

	struct Residual *spaces; /* a stack of the pieces that are still to be filled */
	int32_t spaces_allocated;
} BlockFiller;

/*
 * Seed 0 takes the greedy choice at every step, and any other now and then a
 * random one. The same index and seed give the same bin. It is written to the
 * layout as its next, unless that is NULL. Returns the number of boxes in it,
 * which is 0 only if the index is empty.
 */
extern int32_t blocks_fill_bin(BlockFiller *filler, uint32_t seed, Layout *layout, Budget *budget);

/* Returns the boxes of the last fill to the index. */
extern void blocks_undo(BlockFiller *filler, Budget *budget);

#endif
