/*
 * phase.c
 *	  The framework's accounts: churn, credit for moves, and the space that may be opened.
 *
 * This is the framework of Berndt, Dreismann, Grage, Jansen and Knof. A phase ends
 * when its churn exceeds epsilon times the volume that it began with. Each unit of
 * churn earns 1/epsilon + 1 of credit, so by then the phase has earned enough to
 * move every item once. Repacks spend credit, which bounds what they move. Inside a
 * phase, the space opened is at most beta times the volume that has arrived, which
 * bounds the cost.
 */
#include "packing/pool/phase/phase.h"

#include <math.h>

#include "packing/offline/bounds/tally.h"

/* Capped, so that the credit stays finite however small epsilon is. */
double
phase_migration_limit(const Pool *pool)
{
	return fmin(1 / pool->spec->epsilon + 1, 1e100);
}

static Volume
count_churn(Pool *pool, const PackItem *item, Volume *of_step)
{
	Volume volume = item_volume(pool->spec, item);

	*of_step += volume;
	pool->phase.churn += volume;
	pool->totals.churned_volume += volume;
	pool->credit += phase_migration_limit(pool) * volume;
	return volume;
}

void
phase_count_arrival(Pool *pool, const PackItem *item)
{
	if (pool->totals.items == MAX_ITEMS)
		host_fail(FAIL_LIMIT, "At most %d items can be packed together.", MAX_ITEMS);
	pool->totals.items++;
	pool->totals.volume += count_churn(pool, item, &pool->pacing.arrived);
	tally_add(pool->spec, pool->tally, item);
}

void
phase_count_departure(Pool *pool, const PackItem *item)
{
	const Spec *spec = pool->spec;
	Volume left = pool->totals.volume - count_churn(pool, item, &pool->pacing.departed);

	/* The optimum falls by no more than a bin of its own, or its length, would cost. */
	PackCost saved =
		spec->problem->strip ? item->extent[spec->dims - 1] : catalogue_highest_price(spec);

	if (pool->totals.items == 0)
		host_fail(FAIL_DAMAGED, "More items depart than the pool has counted.");
	pool->totals.items--;
	pool->totals.volume = pool->totals.items > 0 ? fmax(0, left) : 0;
	pool->offline_bound = pool->offline_bound > saved ? pool->offline_bound - saved : 0;
	tally_remove(spec, pool->tally, item);
}

Volume
phase_spare_credit(const Pool *pool)
{
	Volume earned = phase_migration_limit(pool) * pool->phase.churn;

	return fmax(0, pool->credit - fmin(earned, pool->totals.volume));
}

void
phase_count_moves(Pool *pool, const ItemList *moves, RepackReport *report)
{
	for (int32_t at = 0; at < moves->count; at++)
	{
		const PackItem *move = items_at(moves, at);
		Volume volume = item_volume(pool->spec, move);

		host_poll_every(at);
		if (move->reason == REASON_REPACK)
		{
			pool->totals.migrated_volume += volume;
			pool->credit = fmax(0, pool->credit - volume);
		}
		else
			pool->totals.requested_volume += volume;
		if (move->reason == REASON_REPACK || move->reason == REASON_MANUAL)
		{
			report->moved_items++;
			report->moved_volume += volume;
		}
	}
}

bool
phase_is_over(const Pool *pool)
{
	return pool->phase.churn > pool->spec->epsilon * pool->phase.start_volume;
}

void
phase_begin(Pool *pool)
{
	pool->phase = (Phase){.start_volume = pool->totals.volume, .start_cost = pool->bins.cost};
	pool->offline_excess *= 1 - pool->spec->epsilon / 2;
}

PackCost
pool_lower_bound(const Pool *pool)
{
	PackCost bound = tally_bound(pool->spec, pool->tally);

	return bound > pool->offline_bound ? bound : pool->offline_bound;
}

bool
phase_may_open(const Pool *pool, PackCost cost, Volume volume, Tick longest)
{
	const Spec *spec = pool->spec;
	const Phase *phase = &pool->phase;
	double beta = spec->problem->online(spec)->beta(spec);
	double slack = spec->problem->strip ? 2 * fmax((double) longest, (double) phase->longest)
										: (double) catalogue_highest_price(spec);
	PackCost opened = phase->opened;

	/* As long as all the space is its own, what departures have closed may be opened again. */
	if (!phase->online && pool->bins.cost - phase->start_cost < opened)
		opened = pool->bins.cost - phase->start_cost;
	return (double) opened + (double) cost <= beta * (phase->own_volume + volume) + slack;
}

void
phase_open(Pool *pool, PackCost cost, Volume volume, Tick longest)
{
	Phase *phase = &pool->phase;

	phase->opened +=
		cost < MAX_STRIP_LENGTH - phase->opened ? cost : MAX_STRIP_LENGTH - phase->opened;
	phase->own_volume += volume;
	if (pool->spec->problem->strip && longest > phase->longest)
		phase->longest = longest;
}

bool
phase_certifies(const Pool *pool, Tick longest)
{
	const Spec *spec = pool->spec;
	double ratio = (1 + spec->epsilon) * (spec->problem->gamma(spec) + spec->epsilon);
	Tick unit =
		spec->problem->strip ? tally_longest(spec, pool->tally) : catalogue_highest_price(spec);
	double c_off = 2 * (double) (longest > unit ? longest : unit);

	return (double) pool->bins.cost <= ratio * (double) pool_lower_bound(pool) + c_off;
}
