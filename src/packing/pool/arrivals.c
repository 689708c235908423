/*
 * arrivals.c
 *	  Placing arrivals without moving anything.
 *
 * The textbook strategy hands each to the online algorithm. The frugal one tries
 * holes first, then opens space itself while that stays within the online
 * algorithm's own bound. Items with a group or a weight, which the online
 * algorithms would ignore, take the frugal way under both. So does every item
 * once the algorithm has had to give up its bins, whose room would else be lost.
 */
#include "packing/pool/framework.h"
#include "packing/pool/layout.h"
#include "packing/pool/sections.h"

/* From this many arrivals on, those that find no hole are packed offline. */
#define BATCH 32

static bool
is_constrained(const Spec *spec, const PackItem *item)
{
	return item->group != 0 || spec->max_weight > 0;
}

static bool
choose_hole(Pool *pool, PackItem *item, int breadth)
{
	const Spec *spec = pool->spec;
	Tick limit = bins_free_limit(&pool->bins);

	if (spec->problem->strip && pool->phase.online && pool->phase.fence < limit)
		limit = pool->phase.fence;
	if (!bins_find_hole(&pool->bins, item, limit, breadth))
	{
		item->bin = 0;
		return false;
	}
	phase_open(pool, 0, item_volume(spec, item), item->extent[spec->dims - 1]);
	return true;
}

static bool
open_if_allowed(Pool *pool, const PackItem *item, Tick cost)
{
	double volume = item_volume(pool->spec, item);
	Tick length = item->extent[pool->spec->dims - 1];

	if (!is_constrained(pool->spec, item) && !phase_may_open(pool, cost, volume, length))
		return false;
	phase_open(pool, cost, volume, length);
	return true;
}

static bool
choose_end_of_strip(Pool *pool, PackItem *item)
{
	Tick growth;

	if (pool->phase.online)
		return false;
	sections_find_lowest(&pool->bins, item);
	growth = item_span(pool->spec, item).end - pool->bins.cost;
	return open_if_allowed(pool, item, growth > 0 ? growth : 0);
}

bool
arrival_choose(Pool *pool, PackItem *item)
{
	const Spec *spec = pool->spec;
	bool own = pool_is_frugal(pool) || is_constrained(spec, item) ||
			   (pool->phase.dismissed && !spec->problem->strip);

	if (own && choose_hole(pool, item, 1))
		return true;
	if (spec->problem->strip)
	{
		if (own && choose_end_of_strip(pool, item))
			return true;
	}
	else if (own || spec->max_bins > 0)
	{
		item->bin = bins_spare(&pool->bins, 0);
		if (item->bin == 0)
			return choose_hole(pool, item, LOOK_EVERYWHERE);
		item_lay_down(spec, item);
		if (own && open_if_allowed(pool, item, 1))
			return true;
	}
	online_choose(pool, item);
	return true;
}

/* Packs those that have no bin yet in space of their own, if the phase allows that much. */
static void
place_offline(Pool *pool, ItemList *arrivals)
{
	const Spec *spec = pool->spec;
	ItemList rest = {.stride = arrivals->stride};
	double volume = 0;
	Tick cost;

	for (int32_t index = 0; index < arrivals->count; index++)
		if (items_at(arrivals, index)->bin == 0)
			volume += item_volume(spec, items_append_copy(&rest, items_at(arrivals, index)));
	if (rest.count >= BATCH)
	{
		cost = offline_pack(spec, &rest, offline_work(spec, rest.count) / BATCH).cost;
		if (phase_may_open(pool, cost, volume, 0))
		{
			phase_open(pool, cost, volume, 0);
			layout_append(&pool->bins, &rest);
			for (int32_t index = 0, next = 0; index < arrivals->count; index++)
				if (items_at(arrivals, index)->bin == 0)
					copy_place(spec, items_at(arrivals, index), items_at(&rest, next++));
		}
	}
	items_free(&rest);
}

static void
place_batch(Pool *pool, ItemList *arrivals, const Indexes *order)
{
	for (int32_t at = 0; at < order->count; at++)
	{
		PackItem *item = items_at(arrivals, order->at[at]);

		host_progress("filling holes", at, order->count);
		if (choose_hole(pool, item, 1))
			bins_put(&pool->bins, item);
	}
	place_offline(pool, arrivals);
}

bool
arrivals_place(Pool *pool, ItemList *arrivals)
{
	bool frugal = pool_is_frugal(pool);
	Indexes order = items_largest_first(pool->spec, arrivals);

	/* Only a new strip has no sections. */
	if (frugal && pool->spec->problem->strip && pool->bins.top == NO_SECTIONS)
		sections_survey(&pool->bins, &(ItemList){0});
	if (frugal && arrivals->count >= BATCH && !pool->phase.online)
		place_batch(pool, arrivals, &order);
	for (int32_t at = 0; at < order.count; at++)
	{
		PackItem *item = items_at(arrivals, frugal ? order.at[at] : at);

		host_poll();
		if (item->bin > 0)
			continue;
		if (!arrival_choose(pool, item))
			return false;
		bins_put(&pool->bins, item);
		sections_adjust(&pool->bins);
	}
	return true;
}
