/*
 * rebuild.c
 *	  Opening a pool from its items alone, moving only those that cannot stay.
 */
#include <math.h>

#include "packing/model/check.h"
#include "packing/pool/layout.h"
#include "packing/pool/matching.h"
#include "packing/pool/repack.h"
#include "packing/pool/sequence.h"
#include "packing/util/sort.h"

static void
condemn(const PackItem *item)
{
	((PackItem *) item)->reason = REASON_CONSTRAINT;
}

static void
note_fault(const Fault *fault, void *context)
{
	if (fault->item != NULL)
		condemn(fault->item);
	else
		(void) id_map_enter(context, fault->bin);
}

/* Adds the item to a bin's demands and, behind them, its weight, if both stay within bounds. */
static bool
add_if_borne(const Spec *spec, Tick *load, const PackItem *item)
{
	int demands = spec->problem->geometric ? 0 : spec->dims;
	bool borne = spec->max_weight == 0 || item->weight <= spec->max_weight - load[demands];

	for (int axis = 0; axis < demands; axis++)
		borne &= item->extent[axis] <= spec->capacity[axis] - load[axis];
	for (int axis = 0; borne && axis < demands; axis++)
		load[axis] += item->extent[axis];
	load[demands] += borne && spec->max_weight > 0 ? item->weight : 0;
	return borne;
}

/* In a bin that holds too much, the pinned items stay and then the smallest, so that few move. */
static void
relieve_bins(const Spec *spec, ItemList *items, IdMap *overloaded)
{
	Indexes order = items_largest_first(spec, items);

	for (int pinned = 1; pinned >= 0; pinned--)
		for (int32_t at = order.count; at-- > 0;)
		{
			const PackItem *item = items_at(items, order.at[at]);
			IdSlot *slot = item->reason == REASON_NONE ? id_map_find(overloaded, item->bin) : NULL;

			host_poll_every(at);
			if (slot == NULL || item->pinned != pinned)
				continue;
			if (slot->pointer == NULL)
				slot->pointer = NEW_ZEROED(Tick, spec->dims + 1);
			if (!add_if_borne(spec, slot->pointer, item))
				condemn(item);
		}
	host_free(order.at);
}

/* Gives REASON_CONSTRAINT and bin 0 to the items that cannot stay. */
static void
lift_unsound(Pool *pool, ItemList *items)
{
	const Spec *spec = pool->spec;
	IdMap overloaded = id_map_create();

	for (int32_t index = 0; index < items->count; index++)
	{
		PackItem *item = items_at(items, index);

		host_poll_every(index);
		item_check_size(spec, item);
		item->reason = item->reason == REASON_CONSTRAINT ? item->reason : REASON_NONE;
		if (item->reason != REASON_NONE || !item_is_inside(spec, item) ||
			bins_is_drained(&pool->bins, item->bin))
			item->bin = 0;
	}
	(void) check_items(spec, items, note_fault, &overloaded);
	if (overloaded.count > 0)
		relieve_bins(spec, items, &overloaded);
	for (int32_t index = 0; index < items->count; index++)
		if (items_at(items, index)->reason != REASON_NONE)
			items_at(items, index)->bin = 0;
}

static void
count_items(Pool *pool, const PoolStatus *history, const ItemList *items)
{
	for (int32_t index = 0; index < items->count; index++)
	{
		const PackItem *item = items_at(items, index);

		host_poll_every(index);
		phase_count_arrival(pool, item);
		if (item->arrival > pool->arrivals && item->arrival < INT64_MAX / 4)
			pool->arrivals = item->arrival;
	}
	pool->totals.step = history->step;
	pool->totals.repacks = history->repacks;
	pool->totals.churned_volume = history->churned_volume;
	pool->totals.migrated_volume = history->migrated_volume;
	pool->totals.requested_volume = history->requested_volume;
	pool->credit =
		fmax(0, phase_migration_limit(pool) * history->churned_volume - history->migrated_volume);
}

/* When holes and spare bins do not suffice: everything that is not pinned is packed anew. */
static void
pack_anew(Pool *pool, const ItemList *sound, ItemList *items, const PackItem *unplaced)
{
	for (int32_t index = 0; index < items->count; index++)
	{
		PackItem *item = items_at(items, index);

		item->bin = item->pinned ? items_at(sound, index)->bin : 0;
	}
	(void) layout_anew(pool->spec, items, offline_work(pool->spec, items->count));
	if (!match_packing(&pool->bins, sound, items, MATCH_ALIKE))
		fail_no_bin(pool, unplaced, true);
	bins_reset(&pool->bins, items, HOLD_NONE);
}

static void
place_lifted(Pool *pool, ItemList *items)
{
	ItemList sound = items_clone(items);
	const PackItem *unplaced = layout_place_rest(&pool->bins, items);

	if (unplaced != NULL)
		pack_anew(pool, &sound, items, unplaced);
	items_free(&sound);
}

/* Makes a place that may be nonsense safe to compute with, and leaves any other as it is. */
static void
tame(const Spec *spec, PackItem *item)
{
	if (item->bin < 1 || item->bin > MAX_ITEMS)
		item->bin = MAX_ITEMS;
	for (int axis = 0; spec->problem->geometric && axis < spec->dims; axis++)
		if (item_origin(spec, item)[axis] < 0 || item_origin(spec, item)[axis] > MAX_STRIP_LENGTH)
			item_origin(spec, item)[axis] = spec->capacity[axis];
}

/* Writes the new places to the items, and returns the old ones in the order of "placed". */
static ItemList
hand_back(const Spec *spec, ItemList *items, ItemList *placed, const int32_t *sources)
{
	ItemList from = {.stride = items->stride};

	items_reserve(&from, placed->count);
	for (int32_t index = 0; index < placed->count; index++)
	{
		PackItem *place = items_at(placed, index);
		PackItem *item = items_at(items, sources[index]);
		bool stays = same_place(spec, item, place);

		host_poll_every(index);
		if (!stays && item->pinned && item->bin > 0)
			host_fail_item(FAIL_PINNED, item->handle, "It is pinned, but cannot stay where it is.");
		tame(spec, items_append_copy(&from, item));
		if (!stays || item->reason == REASON_CONSTRAINT)
			item->reason = REASON_CONSTRAINT;
		else
			item->reason = REASON_NONE;
		place->reason = item->reason;
		copy_place(spec, item, place);
	}
	return from;
}

/* A copy in order of arrival, with the place in "items" that each came from. */
static ItemList
copy_by_arrival(const ItemList *items, int32_t *sources)
{
	SortEntry *order = NEW_ARRAY(SortEntry, items->count);
	ItemList copy = {.stride = items->stride};

	for (int32_t index = 0; index < items->count; index++)
		order[index] = (SortEntry){sort_key_of_int(items_at(items, index)->arrival), index};
	sort_entries(order, items->count);
	items_reserve(&copy, items->count);
	for (int32_t at = 0; at < items->count; at++)
	{
		host_poll_every(at);
		sources[at] = order[at].index;
		items_append_copy(&copy, items_at(items, sources[at]));
	}
	host_free(order);
	return copy;
}

Pool *
pool_rebuild(const Spec *spec, Store *store, const PoolStatus *history, ItemList *items,
			 Outcome *outcome)
{
	Pool *pool = pool_open(spec, store, NULL, 0);
	Arena *scratch;
	Arena *outer;
	int32_t *sources;
	ItemList placed;
	ItemList from;

	outcome_init(outcome, spec);
	scratch = arena_create();
	outer = arena_switch(scratch);
	pool->bins.cache.complete = false;
	bins_reset(&pool->bins, &(ItemList){0}, HOLD_NONE);
	sources = NEW_ARRAY(int32_t, items->count);
	placed = copy_by_arrival(items, sources);
	lift_unsound(pool, &placed);
	count_items(pool, history, &placed);
	bins_reset(&pool->bins, &placed, HOLD_NONE);
	place_lifted(pool, &placed);
	if (!pool_is_frugal(pool))
		bins_reset(&pool->bins, &placed, HOLD_SEALED);
	from = hand_back(spec, items, &placed, sources);
	if (!sequence_moves(&pool->bins, &from, &placed, REASON_CONSTRAINT, &outcome->moves))
		host_fail(
			FAIL_NO_BIN,
			"The items fit the %d bins, but no order was found in which they can be moved there.",
			bins_highest(spec));

	phase_count_moves(pool, &outcome->moves, &outcome->report);
	pool->totals.step += outcome->moves.count > 0;
	pool->proven = offline_lower_bound(spec, &placed);
	pool->totals.certified = phase_certifies(pool, longest_item(spec, &placed));
	phase_begin(pool);
	arena_switch(outer);
	arena_delete(scratch);
	return pool;
}
