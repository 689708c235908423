/*
 * balance.h
 *	  Choosing the boxes of a bin so that its weight and its volume run out together.
 *
 * Bins that are filled with dense boxes waste volume, and those that are left
 * for the light ones waste weight. So each bin gets both, in the mix of the whole.
 */
#ifndef PACKING_OFFLINE_BIN_BALANCE_H
#define PACKING_OFFLINE_BIN_BALANCE_H

#include "packing/offline/common/item_index.h"

typedef struct Balance
{
	ItemIndex *stock;
	double heaviness; /* of all the boxes, as in a Worth; 0 to heed only the limit */
	Tick weight_left;
	double tilt; /* from -1 to 1: how far the use of weight is ahead of the use of volume */
} Balance;

/* The slot to take from for this room, or NO_SLOT. An empty bin always gets one. */
extern int32_t balance_find(const Balance *balance, const Tick *room);

/* How many boxes of that slot may go in at once; at least one. */
extern int32_t balance_most_boxes(const Balance *balance, int32_t slot);

extern void balance_add(Balance *balance, int32_t slot, int32_t count);

#endif
