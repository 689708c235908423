/*
 * bulk_packing.c
 *	  Packing many items at once, under the rules that the offline algorithms ignore.
 *
 * Those know nothing of pins, groups or bins that are in use. So there are three
 * passes. The holes in the bins that exist are filled, largest item first. The rest
 * is packed offline into new bins, where the second member of a group in a bin is
 * turned away. Those that were turned away then take holes, or bins of their own.
 */
#include "packing/pool/bins/bulk_packing.h"

#include "packing/pool/bins/bins.h"
#include "packing/pool/bins/hole_search.h"
#include "packing/pool/bins/numbers.h"
#include "packing/pool/bins/sections.h"
#include "packing/pool/bins/stock.h"
#include "packing/space/equal_boxes.h"

/* Of the search for holes. A wider one packs a little tighter, and takes longer for each item. */
#define BREADTH 2

static void
move_to_end(const Bins *bins, ItemList *packed)
{
	const Spec *spec = bins->spec;

	for (int32_t index = 0; index < packed->count; index++)
	{
		PackItem *item = items_at(packed, index);

		host_poll_every(index);
		(void) strip_extended(strip_length(bins), item_span(spec, item).end);
		item_origin(spec, item)[spec->dims - 1] += strip_length(bins);
	}
}

/* Replaces the bin numbers of the offline packing, which count from 1, by those of spare bins. */
static void
move_to_spare_bins(Bins *bins, ItemList *packed)
{
	NewBin *chosen = NEW_ZEROED(NewBin, packed->count + 1);
	IdMap members = id_map_create();
	int32_t count = 0;

	for (int32_t index = 0; index < packed->count; index++)
	{
		const PackItem *item = items_at(packed, index);

		host_poll_every(index);
		chosen[item->bin].type = item->bin != 0 ? item->bin_type : 0;
		count = item->bin > count ? item->bin : count;
	}
	for (int32_t bin = 1; bin <= count && (bin == 1 || chosen[bin - 1].number > 0); bin++)
		chosen[bin] = bins_choose_of_type(bins, chosen[bin].type, chosen[bin - 1].number);
	for (int32_t index = 0; index < packed->count; index++)
	{
		PackItem *item = items_at(packed, index);
		int64_t key = (int64_t) ((uint64_t) (uint32_t) item->group << 32 | (uint32_t) item->bin);
		Occupancy occupancy;

		host_poll_every(index);

		/* The offline algorithm has seen to capacity and weight. */
		occupancy = (Occupancy){
			.type = chosen[item->bin].type,
			.has_member = item->group != 0 && id_map_enter(&members, key)->number++ > 0,
		};
		item->bin_type = occupancy.type;
		item->bin =
			bin_admission(bins->spec, &occupancy, item) == ADMITTED ? chosen[item->bin].number : 0;
	}
	host_free(members.slots);
	host_free(chosen);
}

void
bulk_append(Bins *bins, ItemList *packed)
{
	if (bins->spec->problem->strip)
		move_to_end(bins, packed);
	else
		move_to_spare_bins(bins, packed);
	bins_fill(bins, packed, HOLD_NONE);
}

/*
 * Puts the items that have no bin into holes. With "open" it also opens bins, and
 * returns an item for which there is neither, or NULL.
 */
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
			item->bin = 0;
			item_put_in_corner(bins->spec, item);
			if (open)
				(void) item_enter_new_bin(bins->spec, item,
										  bins_choose_new(bins, item, 0, SPARE_BINS));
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
	result = offline_pack(stock_spec(bins, true), &rest, work);
	bulk_append(bins, &rest);
	for (int32_t index = 0, next = 0; index < items->count; index++)
		if (items_at(items, index)->bin == 0)
			copy_place(bins->spec, items_at(items, index), items_at(&rest, next++));
	items_free(&rest);
	return result.algorithm;
}

const PackItem *
bulk_place_rest(Bins *bins, ItemList *items)
{
	Indexes order = items_largest_first(bins->spec, items);

	(void) fill_holes(bins, items, &order, false);
	(void) pack_unplaced(bins, items, 0);
	return fill_holes(bins, items, &order, true);
}

static OfflineResult
pack_constrained(const Spec *spec, ItemList *items, int64_t work)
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
bulk_pack(const Spec *spec, ItemList *items, int64_t work)
{
	OfflineResult result;

	for (int32_t index = 0; index < items->count; index++)
		if (items_at(items, index)->bin != 0 || items_at(items, index)->group != 0)
			return pack_constrained(spec, items, work);
	result = offline_pack(spec, items, work);

	/* So that further copies which arrive one at a time can go on with the pattern. */
	if (spec->rotate && !spec->problem->strip && spec->scheme == NULL)
		equal_boxes_arrange(spec, items);
	return result;
}
