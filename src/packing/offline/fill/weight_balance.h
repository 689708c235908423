/*
 * weight_balance.h
 *	  Choosing the boxes of a bin so that its weight and its volume run out together.
 */
#ifndef PACKING_OFFLINE_FILL_WEIGHT_BALANCE_H
#define PACKING_OFFLINE_FILL_WEIGHT_BALANCE_H

#include "packing/offline/common/item_index.h"

/* Below this ratio the weight limit is seldom met, and bins need no balancing. A round figure. */
#define MIN_WEIGHT_RATIO 0.3

/* The state of the bin that is being filled. */
typedef struct WeightBalance
{
	ItemIndex *index;
	double weight_ratio; /* as in Surrogate; 0 to heed the limit without balancing */
	Tick weight_left;
	double imbalance; /* from -1 to 1: how far the use of weight is ahead of the use of volume */
} WeightBalance;

/*
 * The index's slot of the item type to put into this room, or NO_SLOT. An empty bin
 * always gets one.
 */
extern int32_t balance_find(const WeightBalance *balance, const Tick *room);

/* How many boxes of that slot may go in at once; at least one. */
extern int32_t balance_most_boxes(const WeightBalance *balance, int32_t slot);

/* Records that so many boxes of that slot went into the bin. */
extern void balance_add(WeightBalance *balance, int32_t slot, int32_t count);

#endif
