/*
 * pool.c
 *	  The steps of a pool: departures, arrivals, and the repacks that they or a user ask for.
 */
#include "packing/pool/pool.h"

#include "packing/pool/bins/bins.h"
#include "packing/pool/phase/arrivals.h"
#include "packing/pool/phase/phase.h"
#include "packing/pool/plan/plan_strip.h"
#include "packing/pool/repack/full_repack.h"
#include "packing/pool/repack/repack.h"
#include "packing/pool/repack/terms.h"

/* A bin that has forgotten some free space has it recomputed after this many changes, at least. */
#define STALE_CHANGES 16

static bool
repack_is_due(const Pool *pool)
{
	return phase_is_over(pool) || (pool->spec->limits_moves && pool->pacing.unfinished);
}

PoolStatus
pool_status(const Pool *pool)
{
	PoolStatus status = pool->totals;

	status.cost = pool->bins.cost;
	status.lower_bound = pool_lower_bound(pool);
	status.repack_due = repack_is_due(pool);
	return status;
}

/* Waiting for as many changes as half its items keeps the cost of each change constant. */
static void
recompute_if_stale(Pool *pool, int32_t bin)
{
	const Record *record = cache_get(&pool->bins.cache, bin);
	Plan plan;

	if (record == NULL || record->stale <= STALE_CHANGES + record->items / 2)
		return;
	plan_open(&plan, pool);
	(void) plan_read(&plan, bin);
	plan_close(&plan);
}

/* A bin that could not be emptied may be, now that it has lost an item. */
static void
allow_another_trial(Pool *pool, const PackItem *departure)
{
	Record *record =
		pool->spec->problem->strip ? NULL : cache_get(&pool->bins.cache, departure->bin);

	if (record != NULL)
		record->failed_round = 0;
}

void
pool_remove(Pool *pool, const ItemList *items)
{
	bins_begin_call(&pool->bins, NULL);
	phase_count_events(pool, items->count);
	for (int32_t index = 0; index < items->count; index++)
	{
		const PackItem *item = items_at(items, index);

		host_poll();
		item_check_stored(pool->spec, item);
		phase_count_departure(pool, item);
		bins_remove(&pool->bins, item);
		allow_another_trial(pool, item);
	}
	if (pool->spec->problem->strip)
		strip_maintain_sections(pool, items, false);
	else if (pool->spec->problem->geometric)
		for (int32_t index = 0; index < items->count; index++)
			recompute_if_stale(pool, items_at(items, index)->bin);
}

static void
count_arrivals(Pool *pool, ItemList *arrivals)
{
	phase_count_events(pool, arrivals->count);
	for (int32_t index = 0; index < arrivals->count; index++)
	{
		PackItem *item = items_at(arrivals, index);

		host_poll_every(index);
		item_check_size(pool->spec, item);
		item->arrival = ++pool->arrivals;
		item->bin = 0;
		item->reason = REASON_NONE;
		phase_count_arrival(pool, item);
	}
}

void
pool_add(Pool *pool, ItemList *arrivals, bool may_repack, Outcome *outcome)
{
	bool was_empty = pool->totals.items == 0;
	Repack repack;
	Share share;
	int32_t in_use;
	bool placed;

	outcome_init(outcome, pool->spec);
	bins_begin_call(&pool->bins, pool->store);
	pool->totals.step++;
	count_arrivals(pool, arrivals);
	share = pacing_close_step(pool);
	if (was_empty && may_repack && arrivals->count > 0)
	{
		repack = repack_in_write(pool, arrivals, &share, true);
		repack.outcome = outcome;
		if (pack_empty_pool(&repack))
		{
			repack_finish(&repack);
			return;
		}
	}
	in_use = pool->bins.in_use;
	placed = arrivals->count == 0 || arrivals_place(pool, arrivals);
	if (pool->spec->problem->strip)
		strip_maintain_sections(pool, arrivals, true);
	if (pool->bins.in_use == in_use + 1 && pacing_may_avoid_bin(pool))
		share.fresh_bin = pool->bins.newest;
	if (placed &&
		!(may_repack && (phase_is_over(pool) || pacing_burst_is_due(pool) || share.fresh_bin != 0)))
		return;
	repack = repack_in_write(pool, arrivals, &share, may_repack);
	repack.outcome = outcome;
	repack_run(&repack);
	repack_finish(&repack);
}

static void
run_as_step(Repack repack, Outcome *outcome)
{
	repack.outcome = outcome;
	bins_begin_call(&repack.pool->bins, repack.pool->store);
	repack_run(&repack);
	repack_finish(&repack);
	repack.pool->totals.step += outcome->moves.count > 0;
}

void
pool_maintain(Pool *pool, Outcome *outcome)
{
	outcome_init(outcome, pool->spec);
	if (repack_is_due(pool))
		run_as_step(repack_when_due(pool, &(ItemList){0}), outcome);
}

void
pool_improve(Pool *pool, int64_t max_moves, Outcome *outcome)
{
	outcome_init(outcome, pool->spec);
	if (pool->totals.items > 0 || repack_is_due(pool))
		run_as_step(repack_to_improve(pool, &(ItemList){0}, max_moves), outcome);
}

void
pool_repack(Pool *pool, int64_t max_moves, Outcome *outcome)
{
	outcome_init(outcome, pool->spec);
	if (max_moves != 0 && (pool->totals.items > 0 || phase_is_over(pool)))
		run_as_step(repack_on_request(pool, &(ItemList){0}, max_moves), outcome);
}
