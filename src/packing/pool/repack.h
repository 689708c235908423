/*
 * repack.h
 *	  One repack, from the cheapest means to the dearest.
 */
#ifndef PACKING_POOL_REPACK_H
#define PACKING_POOL_REPACK_H

#include "packing/pool/tidy.h"

typedef struct Repack
{
	Pool *pool;
	ItemList *arrivals; /* in the bins but not in the store; any with bin 0 need room */
	Outcome *outcome;
	MoveReason reason;
	bool ends_phase;
	Tidying terms;
	int64_t offline_work;

	/* What it finds out on the way. */
	Tick cost_before;
	Tick longest; /* item of a strip, or 0 */
	const char *algorithm;
} Repack;

/* Empties the outcome, whose moves then stay in the current arena. */
extern void outcome_init(Outcome *outcome, const Spec *spec);

/* On the terms of a repack within a write. Unless "may_move", it only looks harder for holes. */
extern Repack repack_prepare(Pool *pool, ItemList *arrivals, bool may_move, Outcome *outcome);

/* Fails with FAIL_NO_BIN if it cannot place every arrival. */
extern void repack_run(Repack *repack);

/* Counts the moves and, if there are any or the phase ends, reports. */
extern void repack_finish(Repack *repack);

extern void fail_no_bin(const Pool *pool, const PackItem *item, bool may_move)
	__attribute__((noreturn));

/* adopt.c: the full offline packing. */

/* Packs the arrivals of an empty pool; false if they need more bins than there are. */
extern bool adopt_for_empty_pool(Repack *repack);

/*
 * Packs all items offline. If that is needed or worth it, and can be reached on
 * the repack's terms, it replaces the bins and whatever moves were planned.
 */
extern bool adopt_offline_packing(Repack *repack, bool needed);

/* The length that a strip needs for the longest of these items; 0 for bins. */
extern Tick longest_item(const Spec *spec, const ItemList *items);

#endif
