/*
 * offer.h
 *	  Noting where room has appeared, for the items that wait. Only a partial spec keeps notes.
 */
#ifndef PACKING_POOL_OFFER_H
#define PACKING_POOL_OFFER_H

#include "packing/pool/plan/plan.h"

extern void offer_note_bin(Pool *pool, int32_t bin);
extern void offer_note_all(Pool *pool);

/* pool_offer_room(). */
extern void offer_room(Pool *pool, Outcome *outcome);

/* Moves those items of a drained bin that find a hole or a spare bin. The rest stay. */
extern void drain_what_fits(Plan *plan, int32_t bin);

#endif
