/*
 * drain.c
 *	  Emptying a bin and keeping it empty.
 *
 * The bin is marked first, so that no search offers its holes. Then its items are
 * placed elsewhere, largest first. If one of them finds no room, the drain fails; under
 * "partial" it stays, and offer.c moves it when room appears.
 */
#include <math.h>

#include "packing/pool/bins/bins.h"
#include "packing/pool/bins/free_space.h"
#include "packing/pool/bins/numbers.h"
#include "packing/pool/offer.h"
#include "packing/pool/phase/phase.h"
#include "packing/pool/plan/lowering.h"
#include "packing/pool/plan/make_room.h"
#include "packing/pool/pool.h"
#include "packing/pool/repack/repack.h"

static void
check_number(const Spec *spec, int32_t bin)
{
	int32_t most = catalogue_bins(spec);

	if (spec->problem->strip)
		host_fail(FAIL_ARGUMENT, "A strip has no bins to drain.");
	if (bin < 1 || bin > most)
		host_fail(FAIL_ARGUMENT, "Bins are numbered from 1 to %d.", most);
}

/* Returns the entry of an item that cannot move, or else -1. */
static int32_t
move_all_out(Plan *plan, int32_t bin, Outcome *outcome)
{
	const Indexes *contents = plan_read(plan, bin);
	Indexes entries = {0};

	for (int32_t at = 0; at < contents->count; at++)
	{
		if (plan_is_fixed(plan, contents->at[at]))
			return contents->at[at];
		indexes_append(&entries, contents->at[at]);
	}
	plan_sort_largest_first(plan, &entries);
	for (int32_t at = 0; at < entries.count; at++)
	{
		plan_unplace(plan, entries.at[at]);
		if (!plan_make_room(plan, entries.at[at], INFINITY))
			return entries.at[at];
	}
	plan_lower_boxes(plan);
	return plan_order_moves(plan, REASON_DRAIN, &outcome->moves) ? -1 : entries.at[0];
}

static void
move_out(Plan *plan, int32_t bin, Outcome *outcome)
{
	int32_t mark = plan_mark(plan);
	int32_t stuck = move_all_out(plan, bin, outcome);

	if (stuck < 0)
		return;
	if (!plan->spec->partial && plan_is_fixed(plan, stuck))
		host_fail_item(FAIL_PINNED, plan_item(plan, stuck)->handle,
					   "It is pinned in bin %d, which is to be drained.", bin);
	if (!plan->spec->partial)
		fail_no_bin(plan->pool, plan_item(plan, stuck), true);
	plan_undo(plan, mark);
	drain_what_fits(plan, bin);
	plan_lower_boxes(plan);
	if (!plan_order_moves(plan, REASON_DRAIN, &outcome->moves))
		host_fail(FAIL_INTERNAL, "The moves out of a drained bin cannot be ordered.");
}

void
pool_drain(Pool *pool, int32_t bin, Outcome *outcome)
{
	Record *record;
	Plan plan;

	check_number(pool->spec, bin);
	outcome_init(outcome, pool->spec);
	bins_begin_call(&pool->bins, pool->store);
	if (bins_is_drained(&pool->bins, bin))
		return;
	plan_open(&plan, pool);
	plan_release_holds(&plan);
	record = bins_claim(&pool->bins, bin, 0);
	record->drained = true;
	record_reindex(&pool->bins, record);
	move_out(&plan, bin, outcome);
	plan_close(&plan);
	phase_count_moves(pool, &outcome->moves, &outcome->report);
	pool->totals.step++;
	offer_note_all(pool);
}

void
pool_reopen(Pool *pool, int32_t bin)
{
	Record *record;

	/* A lower max_bins can leave a drained bin above it. */
	record = bin > 0 && !pool->spec->problem->strip ? cache_get(&pool->bins.cache, bin) : NULL;
	if (record == NULL || !record->drained)
	{
		check_number(pool->spec, bin);
		return;
	}
	offer_note_bin(pool, bin);
	record->drained = false;
	record_reindex(&pool->bins, record);
	pool->totals.step++;
}
