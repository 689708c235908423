/*
 * terms.h
 *	  The terms of each kind of repack: what it aims at, and what it may spend.
 */
#ifndef PACKING_POOL_REPACK_TERMS_H
#define PACKING_POOL_REPACK_TERMS_H

#include "packing/pool/repack/pacing.h"
#include "packing/pool/repack/repack_state.h"

/* Within a write. Unless "may_move", it only looks harder for holes. */
extern Repack repack_in_write(Pool *pool, ItemList *arrivals, const Share *share, bool may_move);

/* Within a write, for changed items that need room. */
extern Repack repack_for_room(Pool *pool, bool may_move);

/* Whether those of the moves that count as repacking are within its limits on needed moves. */
extern bool repack_allows(const Repack *repack, const ItemList *moves);

/* In the rest, "arrivals" is an empty list, and a max_moves below zero means any number. */

/* For maintain(): what writes have left due. */
extern Repack repack_when_due(Pool *pool, ItemList *arrivals);

/* For maintain_packing(): all that is worth its moves. */
extern Repack repack_to_improve(Pool *pool, ItemList *arrivals, int64_t max_moves);

/* For repack(): the lowest cost, whatever it moves. */
extern Repack repack_on_request(Pool *pool, ItemList *arrivals, int64_t max_moves);

#endif
