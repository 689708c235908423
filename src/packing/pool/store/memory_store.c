/*
 * memory_store.c
 *	  Items in an array of slots, with a linked list through those of each bin.
 *
 * The items of a strip are also kept in order of where they start along it, and
 * those that wait in order of their arrival.
 */
#include "packing/pool/store/memory_store.h"

#include <string.h>

#include "packing/model/placement.h"
#include "packing/util/id_map.h"
#include "packing/util/treap.h"

/* A handle is a slot, counted from 1. Free slots have bin 0, and form a list of their own. */
typedef struct Links
{
	int32_t previous;
	int32_t next;
	TreapNode *start; /* its room is the position or the arrival, and its id the handle */
} Links;

typedef struct MemoryStore
{
	Store methods;
	const Spec *spec;
	Arena *arena;
	ItemList slots;
	Links *links;
	IdMap chains; /* the first item of each bin */
	TreapNode *by_start;
	int32_t free_slots;
} MemoryStore;

static PackItem *
slot_of(const MemoryStore *memory, int64_t handle)
{
	return items_at(&memory->slots, (int32_t) handle - 1);
}

/* Appends the items of a group; with group 0, all. */
static void
scan_slots(const MemoryStore *memory, int32_t group, int32_t most, ItemList *items)
{
	for (int32_t handle = 1; handle <= memory->slots.count && items->count <= most; handle++)
	{
		const PackItem *item = slot_of(memory, handle);

		host_poll_every(handle);
		if (item->bin != 0 && (group == 0 || item->group == group))
			items_append_copy(items, item);
	}
}

static void
read_items(Store *store, int32_t bin, ItemList *items)
{
	const MemoryStore *memory = (MemoryStore *) store;

	if (bin == 0)
		scan_slots(memory, 0, INT32_MAX, items);
	for (int64_t handle = id_map_number(&memory->chains, bin); handle != 0;
		 handle = memory->links[handle].next)
		items_append_copy(items, slot_of(memory, handle));
}

static void
read_group(Store *store, int32_t group, int32_t most, ItemList *items)
{
	scan_slots((MemoryStore *) store, group, most, items);
}

static bool
read_stretch(Store *store, Tick from, Tick to, ItemList *items)
{
	const MemoryStore *memory = (MemoryStore *) store;

	for (const TreapNode *node = treap_seek(memory->by_start, from);
		 node != NULL && node->room < to; node = node->next)
	{
		host_poll_every(items->count);
		items_append_copy(items, slot_of(memory, node->id));
	}
	return true;
}

static void
read_waiting(Store *store, int64_t after_arrival, int32_t most, ItemList *items)
{
	const MemoryStore *memory = (MemoryStore *) store;

	for (const TreapNode *node = treap_seek(memory->by_start, after_arrival + 1);
		 node != NULL && most-- > 0; node = node->next)
		items_append_copy(items, slot_of(memory, node->id));
}

static uint32_t
group_key(Store *store, int32_t group)
{
	(void) store;
	return (uint32_t) group;
}

Store *
memory_store_create(const Spec *spec)
{
	MemoryStore *memory = NEW_ZEROED(MemoryStore, 1);

	memory->methods = (Store){.read_items = read_items,
							  .read_group = read_group,
							  .read_stretch = read_stretch,
							  .read_waiting = read_waiting,
							  .group_key = group_key};
	memory->spec = spec;
	memory->arena = arena_current();
	memory->chains = id_map_create();
	items_init(&memory->slots, spec);
	items_reserve(&memory->slots, 1);
	memory->links = NEW_ARRAY(Links, 2);
	return &memory->methods;
}

static void
chain(MemoryStore *memory, int64_t handle)
{
	const PackItem *item = slot_of(memory, handle);

	memory->links[handle] = (Links){0};
	if (item->bin != 0)
	{
		IdSlot *first = id_map_enter(&memory->chains, item->bin);

		memory->links[handle].next = (int32_t) first->number;
		memory->links[first->number].previous = (int32_t) handle;
		first->number = handle;
	}
	if (memory->spec->problem->strip || item->bin == 0)
	{
		Arena *outer = arena_switch(memory->arena);
		TreapNode *node = NEW_ZEROED(TreapNode, 1);

		arena_switch(outer);
		node->room = item->bin == 0 ? item->arrival : item_span(memory->spec, item).start;
		node->id = handle;
		treap_insert(&memory->by_start, node);
		memory->links[handle].start = node;
	}
}

static void
unchain(MemoryStore *memory, int64_t handle)
{
	Links links = memory->links[handle];
	int32_t bin = slot_of(memory, handle)->bin;

	if (links.start != NULL)
		treap_remove(&memory->by_start, links.start);
	host_free(links.start);
	if (bin == 0)
		return;
	memory->links[links.next].previous = links.previous;
	if (links.previous != 0)
		memory->links[links.previous].next = links.next;
	else if (links.next != 0)
		id_map_enter(&memory->chains, bin)->number = links.next;
	else
		id_map_remove(&memory->chains, bin);
}

int64_t
memory_store_add(Store *store, const PackItem *item)
{
	MemoryStore *memory = (MemoryStore *) store;
	int32_t allocated = memory->slots.allocated;
	int64_t handle = memory->free_slots;

	if (handle != 0)
		memory->free_slots = memory->links[handle].next;
	else
	{
		(void) items_append(&memory->slots);
		handle = memory->slots.count;
	}
	if (memory->slots.allocated > allocated)
		memory->links =
			host_realloc(memory->links, sizeof(Links) * ((size_t) memory->slots.allocated + 1));
	memcpy(slot_of(memory, handle), item, memory->slots.stride);
	slot_of(memory, handle)->handle = handle;
	slot_of(memory, handle)->reason = REASON_NONE;
	chain(memory, handle);
	return handle;
}

void
memory_store_update(Store *store, const PackItem *item)
{
	MemoryStore *memory = (MemoryStore *) store;

	unchain(memory, item->handle);
	memcpy(slot_of(memory, item->handle), item, memory->slots.stride);
	slot_of(memory, item->handle)->reason = REASON_NONE;
	chain(memory, item->handle);
}

void
memory_store_remove(Store *store, int64_t handle)
{
	MemoryStore *memory = (MemoryStore *) store;

	unchain(memory, handle);
	slot_of(memory, handle)->bin = 0;
	memory->links[handle].next = memory->free_slots;
	memory->free_slots = (int32_t) handle;
}

const PackItem *
memory_store_item(const Store *store, int64_t handle)
{
	return slot_of((const MemoryStore *) store, handle);
}

int64_t
memory_store_next_handle(const Store *store)
{
	const MemoryStore *memory = (const MemoryStore *) store;

	return memory->free_slots != 0 ? memory->free_slots : memory->slots.count + 1;
}
