/*
 * stand_in.c
 *	  Leaving an item where it is when the new packing wants one just like it there.
 */
#include "packing/pool/stand_in.h"

#include "packing/util/id_map.h"
#include "packing/util/sort.h"

static bool
is_unique(const PackItem *item)
{
	return item->pinned || item->group != 0;
}

uint64_t
item_slot_hash(const Spec *spec, const PackItem *item)
{
	uint64_t hash =
		hash_mix((uint64_t) item->weight, is_unique(item) ? (uint64_t) item->arrival : 0);

	for (int at = 0; at < spec->dims * (spec->problem->geometric ? 2 : 1); at++)
		hash = hash_mix(hash, (uint64_t) item->extent[at]);
	return hash;
}

static SortEntry *
sort_by_place(const Spec *spec, const ItemList *items)
{
	SortEntry *order = NEW_ARRAY(SortEntry, items->count);

	for (int32_t index = 0; index < items->count; index++)
	{
		const PackItem *item = items_at(items, index);

		host_poll_every(index);
		order[index] =
			(SortEntry){hash_mix(item_slot_hash(spec, item), (uint64_t) item->bin), index};
	}
	sort_entries(order, items->count);
	return order;
}

void
let_items_stand_in(const Spec *spec, const ItemList *from, ItemList *to)
{
	int32_t count = to->count;
	SortEntry *homes = sort_by_place(spec, from);
	SortEntry *slots = sort_by_place(spec, to);
	int32_t *slot_of = NEW_ARRAY(int32_t, count); /* where each item's place stands among them */
	PackItem *spare = host_alloc(to->stride);

	for (int32_t slot = 0; slot < count; slot++)
		slot_of[slots[slot].index] = slot;
	for (int32_t slot = 0, home = 0; slot < count; slot++)
	{
		int32_t holder = slots[slot].index;
		int32_t native;

		host_poll_every(slot);
		while (home < count && homes[home].key < slots[slot].key)
			home++;
		if (home == count || homes[home].key != slots[slot].key)
			continue;
		native = homes[home++].index;
		if (is_unique(items_at(to, native)) || is_unique(items_at(to, holder)) ||
			!same_size(spec, items_at(to, native), items_at(to, holder)))
			continue;
		copy_place(spec, spare, items_at(to, native));
		copy_place(spec, items_at(to, native), items_at(to, holder));
		copy_place(spec, items_at(to, holder), spare);
		slots[slot_of[native]].index = holder;
		slot_of[holder] = slot_of[native];
		slots[slot].index = native;
		slot_of[native] = slot;
	}
	host_free(spare);
	host_free(slot_of);
	host_free(slots);
	host_free(homes);
}
