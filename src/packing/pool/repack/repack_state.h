/*
 * repack_state.h
 *	  The terms of one repack, and what it has found out so far.
 */
#ifndef PACKING_POOL_REPACK_REPACK_STATE_H
#define PACKING_POOL_REPACK_REPACK_STATE_H

#include "packing/pool/repack/consolidate.h"

typedef struct Repack
{
	Pool *pool;
	ItemList *arrivals; /* in the bins but not in the store; any with bin 0 need room */
	Outcome *outcome;
	MoveReason reason;
	bool ends_phase;
	Consolidation terms;
	int64_t offline_work;

	/* What it finds out on the way. */
	PackCost cost_before;
	Tick longest; /* item of a strip, or 0 */
	const char *algorithm;
} Repack;

#endif
