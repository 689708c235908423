/*
 * repack.c
 *	  When to tidy, on what terms, and when to fall back on the offline packing.
 */
#include "packing/pool/repack/repack.h"

#include <math.h>

#include "packing/offline/offline.h"
#include "packing/pool/phase/phase.h"
#include "packing/pool/plan/make_room.h"
#include "packing/pool/plan/move_order.h"
#include "packing/pool/plan/plan_strip.h"
#include "packing/pool/repack/consolidate_bins.h"
#include "packing/pool/repack/consolidate_strip.h"
#include "packing/pool/repack/full_repack.h"

/*
 * The volume that may move to save a unit of cost, when the cost is 1 + epsilon
 * times the bound. Boxes leave holes that fewer items fit, so savings are dearer.
 */
#define RATE_FOR_VECTORS 0.93
#define RATE_FOR_BOXES 2.2

/* The work that each write earns for the end of its phase, and what any end may take. */
#define WORK_FOR_VECTOR 25000
#define WORK_FOR_BOX_AXIS 35000
#define LEAST_WORK 100000

/* A smaller epsilon than this earns more work in proportion, up to so many times as much. */
#define USUAL_EPSILON 0.05
#define MAX_WORK_FACTOR 4

static PackCost
aim_of(const Pool *pool)
{
	PackCost bound = pool_lower_bound(pool);

	return bound + (PackCost) (pool->spec->epsilon / 2 * (double) bound);
}

static int64_t
earned_work(const Pool *pool)
{
	const Spec *spec = pool->spec;
	int64_t rate = spec->problem->geometric ? WORK_FOR_BOX_AXIS * spec->dims : WORK_FOR_VECTOR;
	double work_factor = fmin(MAX_WORK_FACTOR, fmax(1, USUAL_EPSILON / spec->epsilon));
	int64_t work = LEAST_WORK + (int64_t) (work_factor * (double) rate) * pool->phase.events;

	if (spec->effort == EFFORT_BALANCED)
		return work;
	return spec->effort == EFFORT_BEST ? 8 * work : work / 4;
}

Repack
repack_prepare(Pool *pool, ItemList *arrivals, bool may_move, Outcome *outcome)
{
	const Spec *spec = pool->spec;
	bool ends_phase = may_move && phase_is_over(pool);
	int64_t work = earned_work(pool);
	int64_t usual = offline_work(spec, (int32_t) pool->totals.items);

	return (Repack){
		.pool = pool,
		.arrivals = arrivals,
		.outcome = outcome,
		.reason = REASON_REPACK,
		.ends_phase = ends_phase,
		.terms.goal = aim_of(pool),
		.terms.bound = pool_lower_bound(pool),
		.terms.base_rate = spec->problem->geometric ? RATE_FOR_BOXES : RATE_FOR_VECTORS,
		.terms.epsilon = spec->epsilon,
		.terms.moved_volume = may_move ? pool->credit : 0,
		.terms.moved_items = may_move ? INT64_MAX : 0,
		.terms.work = work,
		.offline_work = work / 2 < usual ? work / 2 : usual,
		.cost_before = pool->bins.cost,
		.algorithm = "keep",
	};
}

void
fail_no_bin(const Pool *pool, const PackItem *item, bool may_move)
{
	host_fail_item(FAIL_NO_BIN, item->handle,
				   may_move ? "No room was found in the %d bins, even by moving other items."
							: "No room was found in the %d bins, and repacks are deferred.",
				   catalogue_bins(pool->spec));
}

static const PackItem *
first_unplaced(const ItemList *arrivals)
{
	for (int32_t index = 0; index < arrivals->count; index++)
		if (items_at(arrivals, index)->bin == 0)
			return items_at(arrivals, index);
	return NULL;
}

/* The arrivals are the plan's first entries. */
static bool
make_room(Repack *repack, Plan *plan)
{
	Indexes order = items_largest_first(plan->spec, repack->arrivals);

	for (int32_t at = 0; at < order.count; at++)
		if (plan_item(plan, order.at[at])->bin == 0 &&
			!plan_make_room(plan, order.at[at], repack->terms.moved_volume))
			return false;
	return true;
}

static void
consolidate(Repack *repack, Plan *plan)
{
	Consolidation *terms = &repack->terms;

	if (plan->bins->cost <= terms->goal)
		return;
	if (plan->spec->problem->strip)
	{
		plan_read_strip(plan);
		repack->longest = longest_item(plan->spec, &plan->to);
	}
	terms->work += plan->bins->work;
	(plan->spec->problem->strip ? consolidate_strip : consolidate_bins)(plan, terms);
}

/* Hops can make a plan too dear, or there may be no room for them. Then its last trials go. */
static bool
order_within_terms(Repack *repack, Plan *plan)
{
	Indexes *marks = &repack->terms.marks;
	ItemList *moves = &repack->outcome->moves;

	while (!plan_order_moves(plan, repack->reason, moves) ||
		   moves->count > repack->terms.moved_items ||
		   moves_volume(plan->spec, moves) > repack->terms.moved_volume)
	{
		moves->count = 0;
		if (marks->count == 0)
			return false;
		marks->count -= 1 + marks->count / 4;
		plan_undo(plan, marks->at[marks->count]);
	}
	return true;
}

/* Says whether every arrival has a place afterwards. */
static bool
rearrange(Repack *repack, bool short_of_bins, bool consolidates)
{
	ItemList *arrivals = repack->arrivals;
	Plan plan;
	bool placed;

	plan_open(&plan, repack->pool);
	for (int32_t index = 0; index < arrivals->count; index++)
	{
		host_poll_every(index);
		(void) plan_enter(&plan, items_at(arrivals, index), false);
	}
	plan_release_holds(&plan);
	placed = !short_of_bins || make_room(repack, &plan);
	if (placed && consolidates)
		consolidate(repack, &plan);
	placed = placed && order_within_terms(repack, &plan);
	for (int32_t index = 0; placed && index < arrivals->count; index++)
		copy_place(plan.spec, items_at(arrivals, index), plan_item(&plan, index));
	if (repack->outcome->moves.count > 0 || plan.bins->cost < repack->cost_before)
		repack->algorithm = short_of_bins ? "make_room" : "tidy";
	repack->terms.marks = (Indexes){0};
	plan_close(&plan);
	return placed;
}

static void
place_despite_shortage(Repack *repack, const PackItem *unplaced)
{
	bool may_move = repack->terms.moved_items > 0;

	if (pool_lower_bound(repack->pool) > catalogue_total_price(repack->pool->spec))
		host_fail_item(
			FAIL_NO_BIN, unplaced->handle, "The items need at least %lld bins, but there are %d.",
			(long long) pool_lower_bound(repack->pool), catalogue_bins(repack->pool->spec));
	if (rearrange(repack, true, false) && (pool_is_frugal(repack->pool) || !repack->ends_phase))
		return;
	if (!(may_move && full_repack(repack, true)) && first_unplaced(repack->arrivals) != NULL)
		fail_no_bin(repack->pool, unplaced, may_move);
}

/* Whether a packing as good as the last offline one would be worth moving everything for. */
static bool
offline_could_pay(const Repack *repack)
{
	const Pool *pool = repack->pool;
	PackCost cost = pool->bins.cost;
	double saving = (double) cost - (1 + pool->offline_excess) * (double) pool_lower_bound(pool);

	if (cost <= repack->terms.goal)
		return false;
	return repack->reason == REASON_MANUAL ||
		   saving * volume_per_saving(&repack->terms, cost) >= pool->totals.volume;
}

void
repack_run(Repack *repack)
{
	Pool *pool = repack->pool;
	const PackItem *unplaced = first_unplaced(repack->arrivals);

	if (unplaced != NULL)
		place_despite_shortage(repack, unplaced);
	else if (!pool_is_frugal(pool) && repack->ends_phase)
	{
		/* On request, only a packing that is better replaces the present one. */
		if (!full_repack(repack, repack->reason != REASON_MANUAL))
			(void) rearrange(repack, false, false);
	}
	else
	{
		if (pool->bins.cost > repack->terms.goal || pool->phase.online)
			(void) rearrange(repack, false, true);
		if ((repack->ends_phase && !phase_certifies(pool, repack->longest)) ||
			offline_could_pay(repack))
			(void) full_repack(repack, false);
	}
}

void
repack_finish(Repack *repack)
{
	Pool *pool = repack->pool;
	RepackReport *report = &repack->outcome->report;

	phase_count_moves(pool, &repack->outcome->moves, report);
	if (repack->ends_phase || report->moved_items > 0)
	{
		report->repack = ++pool->totals.repacks;
		report->items = pool->totals.items;
		report->cost_before = repack->cost_before;
		report->cost_after = pool->bins.cost;
		report->lower_bound = pool_lower_bound(pool);
		report->algorithm = repack->algorithm;
		report->certified = phase_certifies(pool, repack->longest);
	}
	if (repack->ends_phase)
	{
		pool->totals.certified = report->certified;
		phase_begin(pool);
	}
}
