/*
 * arrivals.h
 *	  Placing arrivals without moving anything.
 */
#ifndef PACKING_POOL_PHASE_ARRIVALS_H
#define PACKING_POOL_PHASE_ARRIVALS_H

#include "packing/pool/phase/pool_state.h"

/* Gives the item a place, but does not put it there. False if it needs a bin and none is left. */
extern bool arrival_choose(Pool *pool, PackItem *item);

/* Places and puts all that it can, and says whether that was all. The others keep bin 0. */
extern bool arrivals_place(Pool *pool, ItemList *arrivals);

#endif
