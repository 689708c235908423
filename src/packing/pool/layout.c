/*
 * layout.c
 *	  Pinned items stay and have their holes filled; items that break a group find other holes.
 */
#include "packing/pool/layout.h"

#include "packing/pool/sections.h"

#define BREADTH 2

static void
move_to_end(const Bins *bins, ItemList *packed)
{
	const Spec *spec = bins->spec;

	for (int32_t index = 0; index < packed->count; index++)
	{
		PackItem *item = items_at(packed, index);

		host_poll_every(index);
		(void) strip_extended(bins->cost, item_span(spec, item).end);
		item_origin(spec, item)[spec->dims - 1] += bins->cost;
	}
}

static void
move_to_spare_bins(Bins *bins, ItemList *packed)
{
	int32_t *numbers = NEW_ZEROED(int32_t, packed->count + 1);
	IdMap members = id_map_create();
	int32_t numbered = 0;

	for (int32_t index = 0; index < packed->count; index++)
	{
		PackItem *item = items_at(packed, index);
		int64_t key = (int64_t) ((uint64_t) (uint32_t) item->group << 32 | (uint32_t) item->bin);

		host_poll_every(index);
		for (; numbered < item->bin; numbered++)
			if (numbered == 0 || numbers[numbered] > 0)
				numbers[numbered + 1] = bins_spare(bins, numbers[numbered]);
		item->bin = numbers[item->bin];
		if (item->group != 0 && id_map_enter(&members, key)->number++ > 0)
			item->bin = 0;
	}
	host_free(members.slots);
	host_free(numbers);
}

void
layout_append(Bins *bins, ItemList *packed)
{
	if (bins->spec->problem->strip)
		move_to_end(bins, packed);
	else
		move_to_spare_bins(bins, packed);
	bins_fill(bins, packed, HOLD_NONE);
}

/* Puts those that have no bin into holes; with "open", anywhere, and returns one that it cannot. */
static const PackItem *
fill_holes(Bins *bins, ItemList *items, const Indexes *order, bool open)
{
	for (int32_t at = 0; at < order->count; at++)
	{
		PackItem *item = items_at(items, order->at[at]);

		host_poll_every(at);
		if (item->bin > 0)
			continue;
		if (!bins_find_hole(bins, item, bins_free_limit(bins), BREADTH))
		{
			item->bin = open ? bins_spare(bins, 0) : 0;
			item_lay_down(bins->spec, item);
		}
		if (open && item->bin == 0 &&
			!bins_find_hole(bins, item, bins_free_limit(bins), LOOK_EVERYWHERE))
			return item;
		if (item->bin > 0)
			bins_put(bins, item);
	}
	return NULL;
}

static const char *
pack_unplaced(Bins *bins, ItemList *items, int64_t work)
{
	ItemList rest = {.stride = items->stride};
	OfflineResult result;

	for (int32_t index = 0; index < items->count; index++)
		if (items_at(items, index)->bin == 0)
			items_append_copy(&rest, items_at(items, index));
	result = offline_pack(bins->spec, &rest, work);
	layout_append(bins, &rest);
	for (int32_t index = 0, next = 0; index < items->count; index++)
		if (items_at(items, index)->bin == 0)
			copy_place(bins->spec, items_at(items, index), items_at(&rest, next++));
	items_free(&rest);
	return result.algorithm;
}

const PackItem *
layout_place_rest(Bins *bins, ItemList *items)
{
	Indexes order = items_largest_first(bins->spec, items);

	(void) fill_holes(bins, items, &order, false);
	(void) pack_unplaced(bins, items, 0);
	return fill_holes(bins, items, &order, true);
}

static OfflineResult
lay_out_constrained(const Spec *spec, ItemList *items, int64_t work)
{
	Arena *arena = arena_create();
	Arena *outer = arena_switch(arena);
	Indexes order = items_largest_first(spec, items);
	OfflineResult result = {.lower_bound = offline_lower_bound(spec, items)};
	Spec unlimited = *spec;
	Bins bins;

	unlimited.max_bins = 0;
	bins_init(&bins, &unlimited, NULL);
	bins_reset(&bins, items, HOLD_NONE);
	(void) fill_holes(&bins, items, &order, false);
	result.algorithm = pack_unplaced(&bins, items, work);
	(void) fill_holes(&bins, items, &order, true);
	result.cost = bins.cost;
	arena_switch(outer);
	arena_delete(arena);
	return result;
}

OfflineResult
layout_anew(const Spec *spec, ItemList *items, int64_t work)
{
	for (int32_t index = 0; index < items->count; index++)
		if (items_at(items, index)->bin != 0 || items_at(items, index)->group != 0)
			return lay_out_constrained(spec, items, work);
	return offline_pack(spec, items, work);
}
