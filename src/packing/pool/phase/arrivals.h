/*
 * arrivals.h
 *	  Placing arrivals without moving anything.
 */
#ifndef PACKING_POOL_PHASE_ARRIVALS_H
#define PACKING_POOL_PHASE_ARRIVALS_H

#include "packing/pool/phase/pool_state.h"

/* Gives the item a place, but does not put it there. False if it needs a bin and none is left. */
extern bool arrival_choose(Pool *pool, PackItem *item);

/* The same, but by a hole or a spare bin alone, and outside the phase's accounts. */
extern bool arrival_choose_frugally(Pool *pool, PackItem *item);

/*
 * Places and puts them, and says whether all have a place. The others keep bin 0.
 * Unless the spec is partial, it stops at the first for which there is no room.
 */
extern bool arrivals_place(Pool *pool, ItemList *arrivals);

#endif
