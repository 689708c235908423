/*
 * rebuild.c
 *	  Opening a pool from its items alone, moving only those that cannot stay.
 *
 * This follows a change of spec, or mends damage. The exact checker says which
 * placements are unsound. Those items are unplaced, the records are made anew from
 * the rest, and the unplaced ones go into holes and spare bins. Only if those do not
 * suffice is everything packed again.
 */
#include <math.h>
#include <string.h>

#include "packing/model/admission.h"
#include "packing/model/check.h"
#include "packing/pool/bins/bins.h"
#include "packing/pool/bins/bulk_packing.h"
#include "packing/pool/bins/numbers.h"
#include "packing/pool/phase/phase.h"
#include "packing/pool/plan/move_order.h"
#include "packing/pool/pool.h"
#include "packing/pool/repack/full_repack.h"
#include "packing/pool/repack/matching.h"
#include "packing/pool/repack/repack.h"
#include "packing/util/sort.h"

static void
mark_to_move(const PackItem *item)
{
	((PackItem *) item)->reason = REASON_CONSTRAINT;
}

/* A fault names an item, or else a bin that holds too much, which is noted in "context". */
static void
note_fault(const Fault *fault, void *context)
{
	if (fault->item != NULL)
		mark_to_move(fault->item);
	else
		(void) id_map_enter(context, fault->bin);
}

/* A bin that is being refilled with as many of its own items as it can keep. */
typedef struct Refill
{
	Occupancy occupancy;
	Tick room_left[];
} Refill;

static Refill *
refill_create(const Spec *spec, int32_t type)
{
	size_t bytes = sizeof(Tick) * (size_t) spec->dims;
	Refill *refill = host_alloc(sizeof(Refill) + bytes);

	memcpy(refill->room_left, catalogue_type(spec, type).capacity, bytes);
	refill->occupancy =
		(Occupancy){.type = type, .room_left = spec->problem->geometric ? NULL : refill->room_left};
	return refill;
}

static bool
add_if_admitted(const Spec *spec, Refill *refill, const PackItem *item)
{
	if (bin_admission(spec, &refill->occupancy, item) != ADMITTED)
		return false;
	for (int axis = 0; !spec->problem->geometric && axis < spec->dims; axis++)
		refill->room_left[axis] -= item->extent[axis];
	refill->occupancy.weight += catalogue_has_weights(spec) ? item->weight : 0;
	return true;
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
				slot->pointer = refill_create(spec, item->bin_type);
			if (!add_if_admitted(spec, slot->pointer, item))
				mark_to_move(item);
		}
	host_free(order.at);
}

/* Gives REASON_CONSTRAINT and bin 0 to the items that cannot stay. */
static void
unplace_unsound(Pool *pool, ItemList *items)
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
	(void) bulk_pack(pool->spec, items, offline_work(pool->spec, items->count));
	if (!match_packing(&pool->bins, sound, items, MATCH_ALIKE))
		fail_no_bin(pool, unplaced, true);
	bins_reset(&pool->bins, items, HOLD_NONE);
}

static void
place_unplaced(Pool *pool, ItemList *items)
{
	ItemList sound = items_clone(items);
	const PackItem *unplaced = bulk_place_rest(&pool->bins, items);

	if (unplaced != NULL)
		pack_anew(pool, &sound, items, unplaced);
	items_free(&sound);
}

/* An edited place may hold any numbers. Brings those that could overflow a sum into range. */
static void
clamp_place(const Spec *spec, PackItem *item)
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
		clamp_place(spec, items_append_copy(&from, item));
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
	unplace_unsound(pool, &placed);
	count_items(pool, history, &placed);
	bins_reset(&pool->bins, &placed, HOLD_NONE);
	place_unplaced(pool, &placed);
	if (!pool_is_frugal(pool))
		bins_reset(&pool->bins, &placed, HOLD_TEXTBOOK);
	from = hand_back(spec, items, &placed, sources);
	if (!order_moves(&pool->bins, &from, &placed, REASON_CONSTRAINT, &outcome->moves))
		host_fail(
			FAIL_NO_BIN,
			"The items fit the %d bins, but no order was found in which they can be moved there.",
			catalogue_bins(spec));

	phase_count_moves(pool, &outcome->moves, &outcome->report);
	pool->totals.step += outcome->moves.count > 0;
	pool->offline_bound = offline_lower_bound(spec, &placed);
	pool->totals.certified = phase_certifies(pool, longest_item(spec, &placed));
	pool->pacing = (Pacing){0};
	phase_begin(pool);
	arena_switch(outer);
	arena_delete(scratch);
	return pool;
}
