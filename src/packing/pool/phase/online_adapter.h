/*
 * online_adapter.h
 *	  Running a problem's online algorithm on a pool.
 */
#ifndef PACKING_POOL_PHASE_ONLINE_ADAPTER_H
#define PACKING_POOL_PHASE_ONLINE_ADAPTER_H

#include "packing/pool/phase/pool_state.h"

/* Has the algorithm give the item a place, but does not put it there. A bin must be spare. */
extern void online_choose(Pool *pool, PackItem *item);

/* Drops the algorithm's notes. Its bins are still held afterwards. */
extern void online_forget(Pool *pool);

#endif
