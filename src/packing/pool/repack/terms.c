/*
 * terms.c
 *	  The terms of each kind of repack: what it aims at, and what it may spend.
 *
 * A write has a bounded share, and is slow to follow a falling bound. Maintenance
 * has time, and follows at once. Both stay within the migration limit, and move only
 * what a saving is worth. A repack on request is bound by neither.
 */
#include "packing/pool/repack/terms.h"

#include <math.h>

#include "packing/offline/offline.h"
#include "packing/pool/phase/phase.h"
#include "packing/pool/plan/move_order.h"

/*
 * The volume that may move to save a unit of cost, when the cost is 1 + epsilon
 * times the bound. More means fewer bins and more moves. For vectors, 0.4 gave 0.6 to 2%
 * more bins than 0.75, for 15 to 50% fewer moves. Boxes leave holes that fewer items fit, so
 * savings are dearer.
 */
#define RATE_FOR_VECTORS 0.57
#define RATE_FOR_BOXES 0.65
#define RATE_FOR_STRIPS 2.2

/* What a scale-down frees is not needed again soon, so any bin is worth moving its own load. */
#define SCALE_DOWN_RATE 1.0

/* Maintenance pays at least this many times as much, since it was asked to lower the cost. */
#define MAINTENANCE_MARKUP 4

/*
 * An item that has moved once counts as larger by this share of the mean item. More spreads
 * the moves more evenly, and leaves more bins that are too dear to empty. Without it, one item
 * of a small fleet moved 20 times rather than 4, for 0.1% fewer bins.
 */
#define WEAR 0.25

/* What the end of any phase may take, however few rows it had. */
#define LEAST_WORK 100000

/* What may be spent on consolidation outside a write, beyond twice the offline work. */
#define MANUAL_WORK_FOR_ITEM 20000
#define LEAST_MANUAL_WORK 20000000

static int64_t
least(int64_t one, int64_t other)
{
	return one < other ? one : other;
}

static void
limit_moves(Repack *repack, int64_t max_moves)
{
	if (max_moves < 0 || max_moves > MAX_ITEMS)
		return;
	repack->most_moves = least(repack->most_moves, max_moves);
	repack->terms.moved_items = least(repack->terms.moved_items, max_moves);
	repack->terms.counts_moves = true;
	if (max_moves == 0)
		repack->most_volume = 0;
}

static double
base_rate(const Problem *problem)
{
	if (problem->strip)
		return RATE_FOR_STRIPS;
	return problem->geometric ? RATE_FOR_BOXES : RATE_FOR_VECTORS;
}

static Volume
wear_of(const Repack *repack)
{
	const PoolStatus *totals = &repack->pool->totals;

	return WEAR * repack->terms.value_of_volume * totals->volume / fmax(1, (double) totals->items);
}

/* With no limit on work or moves but the spec's. */
static Repack
repack_toward(Pool *pool, ItemList *arrivals, double bound)
{
	const Spec *spec = pool->spec;
	int64_t offline = offline_work(spec, (int32_t) pool->totals.items);
	Repack repack = {
		.pool = pool,
		.arrivals = arrivals,
		.reason = REASON_REPACK,
		.ends_phase = phase_is_over(pool),
		.consolidates = true,
		.releases_holds = true,
		.packs_offline = true,
		.most_moves = INT64_MAX,
		.most_volume = pool->credit,
		.terms.goal = pacing_goal(pool, bound),
		.terms.bound = bound,
		.terms.base_rate = base_rate(spec->problem),
		.terms.epsilon = spec->epsilon,
		.terms.moved_volume = phase_spare_credit(pool),
		.terms.value_of_volume = pacing_value_of_volume(pool),
		.terms.moved_items = INT64_MAX,
		.terms.work = LEAST_MANUAL_WORK + 2 * offline + MANUAL_WORK_FOR_ITEM * pool->totals.items,
		.terms.may_leave_victim = true,
		.offline_work = offline,
		.cost_before = pool->bins.cost,
		.algorithm = "keep",
	};

	/* In the step that ends a phase, the credit that was kept for it is free. */
	if (!repack.ends_phase && !catalogue_is_limited(spec))
		repack.most_volume = repack.terms.moved_volume;
	return repack;
}

static void
limit_to_spec(Repack *repack, int64_t moves_made)
{
	const Spec *spec = repack->pool->spec;

	if (spec->limits_moves)
		limit_moves(repack, spec->max_moves - least(moves_made, spec->max_moves));
}

/* Cuts a frugal repack down to a write's share, and to the work that has been earned. */
static void
limit_to_share(Repack *repack, const Share *share)
{
	Pool *pool = repack->pool;
	Consolidation *terms = &repack->terms;
	bool newly_over = repack->ends_phase && !pool->phase.overdue;
	int64_t earned =
		(pool->pacing.work > 0 ? pool->pacing.work : 0) + (newly_over ? LEAST_WORK : 0);

	terms->fresh_bin = share->fresh_bin;
	terms->only_fresh = !newly_over && !pacing_burst_is_due(pool);
	repack->consolidates = !terms->only_fresh || terms->fresh_bin != 0;
	repack->packs_offline =
		repack->ends_phase &&
		pool->totals.items + pool->bins.cache.records / 2 <= share->offline_items &&
		(newly_over || earned >= pacing_burst_work(pool));
	repack->releases_holds = newly_over || repack->packs_offline;
	repack->offline_work = least(repack->offline_work, least(earned, share->work) / 2);
	terms->moved_items = least(terms->moved_items, share->moves);
	terms->work = least(pool->pacing.unfinished ? share->work : earned, share->work);
	if (terms->only_fresh)
		terms->work = pacing_burst_work(pool);
	terms->spare_work = share->work - terms->work;
	terms->is_burst = 2 * terms->work >= pacing_burst_work(pool);
	terms->round = pacing_round(pool);
}

Repack
repack_in_write(Pool *pool, ItemList *arrivals, const Share *share, bool may_move)
{
	bool urgent = phase_is_over(pool) && !phase_certifies(pool, 0);
	Repack repack = repack_toward(
		pool, arrivals, urgent ? (double) pool_lower_bound(pool) : pool->pacing.recent_bound);

	repack.ends_phase &= may_move;
	repack.wear = urgent ? 0 : wear_of(&repack);
	if (share->scales_down)
		repack.terms.least_rate = SCALE_DOWN_RATE;
	limit_to_spec(&repack, share->moves_made);
	if (!may_move)
		limit_moves(&repack, 0);
	if (pool_is_frugal(pool))
		limit_to_share(&repack, share);
	else
	{
		repack.offline_work = least(repack.offline_work, (LEAST_WORK + pool->pacing.work) / 2);
		repack.terms.work = least(LEAST_WORK + pool->pacing.work, share->work);
	}
	return repack;
}

Repack
repack_for_room(Pool *pool, bool may_move)
{
	Repack repack = repack_toward(pool, NULL, 0);

	repack.ends_phase = false;
	limit_to_spec(&repack, 0);
	if (!may_move)
		limit_moves(&repack, 0);
	return repack;
}

bool
repack_allows(const Repack *repack, const ItemList *moves)
{
	int64_t count = 0;

	for (int32_t at = 0; at < moves->count; at++)
		count += items_at(moves, at)->reason == REASON_REPACK;
	return count <= repack->most_moves &&
		   moves_volume(repack->pool->spec, moves) <= repack->most_volume;
}

Repack
repack_when_due(Pool *pool, ItemList *arrivals)
{
	Repack repack = repack_toward(pool, arrivals, (double) pool_lower_bound(pool));

	repack.wear = phase_certifies(pool, 0) ? wear_of(&repack) : 0;
	limit_to_spec(&repack, 0);
	return repack;
}

Repack
repack_to_improve(Pool *pool, ItemList *arrivals, int64_t max_moves)
{
	Repack repack = repack_toward(pool, arrivals, (double) pool_lower_bound(pool));

	repack.terms.goal = pool_lower_bound(pool);
	repack.terms.least_rate = MAINTENANCE_MARKUP * repack.terms.base_rate;
	repack.tries_offline = true;
	limit_to_spec(&repack, 0);
	limit_moves(&repack, max_moves);
	return repack;
}

Repack
repack_on_request(Pool *pool, ItemList *arrivals, int64_t max_moves)
{
	Repack repack = repack_toward(pool, arrivals, (double) pool_lower_bound(pool));

	repack.reason = REASON_MANUAL;
	repack.ends_phase = max_moves < 0;
	repack.tries_offline = true;
	repack.most_volume = INFINITY;
	repack.terms.goal = pool_lower_bound(pool);
	repack.terms.base_rate = INFINITY;
	repack.terms.moved_volume = INFINITY;
	repack.terms.may_leave_victim = false;
	limit_moves(&repack, max_moves);
	return repack;
}
