/*
 * weight_balance.h
 *	  Choosing the boxes of a bin so that its weight and its volume run out together.
 *
 * Bins that are filled with dense boxes waste volume, and those that are left
 * for the light ones waste weight. So each bin gets both, in the mix of the whole.
 */
#ifndef PACKING_OFFLINE_BIN_WEIGHT_BALANCE_H
#define PACKING_OFFLINE_BIN_WEIGHT_BALANCE_H

#include "packing/offline/common/item_index.h"

typedef struct WeightBalance
{
	ItemIndex *index;
	double weight_ratio; /* of all the boxes, as in a Surrogate; 0 to heed only the limit */
	Tick weight_left;
	double imbalance; /* from -1 to 1: how far the use of weight is ahead of the use of volume */
} WeightBalance;

/* The slot to take from for this room, or NO_SLOT. An empty bin always gets one. */
extern int32_t balance_find(const WeightBalance *balance, const Tick *room);

/* How many boxes of that slot may go in at once; at least one. */
extern int32_t balance_most_boxes(const WeightBalance *balance, int32_t slot);

extern void balance_add(WeightBalance *balance, int32_t slot, int32_t count);

#endif
