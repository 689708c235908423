/*
 * unsound.c
 *	  Finding the few items that cannot stay where they are.
 *
 * The exact checker names the items that are out of place, and the bins that hold too
 * much. Such a bin keeps its pinned items, and then the smallest. Of a type that has
 * more bins than exist, those with pins stay, and then the fullest.
 */
#include "packing/pool/unsound.h"

#include <math.h>
#include <string.h>

#include "packing/model/admission.h"
#include "packing/model/check.h"
#include "packing/pool/bins/numbers.h"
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
	else if (fault->kind != FAULT_OUT_OF_STOCK)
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
	refill->occupancy.weight +=
		catalogue_type(spec, refill->occupancy.type).max_weight > 0 ? item->weight : 0;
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

/* The volume in a bin, which is infinite with a pin; and whether the bin is to stay. */
typedef struct BinLoad
{
	Volume volume;
	int32_t type;
	bool stays;
} BinLoad;

static void
keep_within_stock(const Bins *bins, ItemList *items)
{
	const Spec *spec = bins->spec;
	BinLoad *loads = NEW_ZEROED(BinLoad, items->count);
	SortEntry *order = NEW_ARRAY(SortEntry, items->count);
	int32_t *kept = NEW_ZEROED(int32_t, spec->type_count);
	IdMap load_of = id_map_create();
	int32_t count = 0;

	for (int32_t index = 0; index < items->count; index++)
	{
		const PackItem *item = items_at(items, index);
		IdSlot *slot = item->reason == REASON_NONE ? id_map_enter(&load_of, item->bin) : NULL;

		host_poll_every(index);
		if (slot == NULL)
			continue;
		slot->number = slot->number != 0 ? slot->number : ++count;
		loads[slot->number - 1].type = item->bin_type;
		loads[slot->number - 1].volume += item->pinned ? INFINITY : item_volume(spec, item);
	}
	for (int32_t at = 0; at < count; at++)
		order[at] = (SortEntry){~sort_key_of_double(loads[at].volume), at};
	sort_entries(order, count);
	for (int32_t at = 0; at < count; at++)
	{
		BinLoad *load = &loads[order[at].index];

		load->stays = ++kept[load->type] <= spec->types[load->type].count;
	}
	for (int32_t index = 0; index < items->count; index++)
	{
		const PackItem *item = items_at(items, index);

		if (item->reason == REASON_NONE && !loads[id_map_number(&load_of, item->bin) - 1].stays)
			mark_to_move(item);
	}
}

void
unplace_unsound(Bins *bins, ItemList *items)
{
	const Spec *spec = bins->spec;
	IdMap overloaded = id_map_create();

	for (int32_t index = 0; index < items->count; index++)
	{
		PackItem *item = items_at(items, index);

		host_poll_every(index);
		if (!spec->partial)
			item_check_size(spec, item);
		item->reason = item->reason == REASON_CONSTRAINT ? item->reason : REASON_NONE;
		if (item->reason != REASON_NONE || !item_is_inside(spec, item) ||
			(!spec->partial && bins_is_drained(bins, item->bin)))
		{
			item->bin = item->bin_type = 0;
			mark_to_move(item);
		}
	}
	(void) check_items(spec, items, note_fault, &overloaded);
	if (overloaded.count > 0)
		relieve_bins(spec, items, &overloaded);
	if (catalogue_has_types(spec) && catalogue_is_limited(spec))
		keep_within_stock(bins, items);
	for (int32_t index = 0; index < items->count; index++)
		if (items_at(items, index)->reason != REASON_NONE)
			items_at(items, index)->bin = 0;
}
