/*
 * guillotine.h
 *	  Filling one bin from the stock, by blocks of equal boxes and cuts from wall to wall.
 */
#ifndef PACKING_OFFLINE_BIN_GUILLOTINE_H
#define PACKING_OFFLINE_BIN_GUILLOTINE_H

#include "packing/offline/common/item_index.h"

typedef struct Withdrawal
{
	int32_t slot;
	int32_t count;
} Withdrawal;

typedef struct Guillotine
{
	ItemIndex stock;
	int lead_axis; /* blocks grow along it last */
	bool layered;  /* rooms are cut into layers across that axis */

	double heaviness; /* as a Balance takes it */

	/* What the last fill took from the stock. */
	Withdrawal *taken;
	int32_t withdrawals;
	int32_t taken_allocated;

	struct Room *rooms; /* a stack of the pieces that are still to be filled */
	int32_t rooms_allocated;
} Guillotine;

/*
 * Seed 0 takes the greedy choice at every step, and any other now and then a
 * random one. The same stock and seed give the same bin. It is written to the
 * layout as its next, unless that is NULL. Returns the number of boxes in it,
 * which is 0 only if the stock is empty.
 */
extern int32_t guillotine_fill(Guillotine *guillotine, uint32_t seed, Layout *layout,
							   Budget *budget);

/* Returns the boxes of the last fill to the stock. */
extern void guillotine_undo(Guillotine *guillotine, Budget *budget);

#endif
