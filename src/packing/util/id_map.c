/*
 * id_map.c
 *	  A hash table with open addressing and linear probing.
 */
#include "packing/util/id_map.h"

IdMap
id_map_create(void)
{
	return (IdMap){.arena = arena_current()};
}

static size_t
home_of(const IdMap *map, int64_t key)
{
	return hash_mix(0, (uint64_t) key) & (map->size - 1);
}

/* The key's slot, or the free one where it would go. */
static IdSlot *
probe(const IdMap *map, int64_t key)
{
	size_t at = home_of(map, key);

	while (map->slots[at].key != key && map->slots[at].key != 0)
		at = (at + 1) & (map->size - 1);
	return &map->slots[at];
}

IdSlot *
id_map_find(const IdMap *map, int64_t key)
{
	IdSlot *slot;

	if (map->count == 0)
		return NULL;
	slot = probe(map, key);
	return slot->key != 0 ? slot : NULL;
}

static void
grow(IdMap *map)
{
	Arena *outer = arena_switch(map->arena);
	IdSlot *old = map->slots;
	size_t old_size = map->size;

	map->size = old_size > 0 ? 2 * old_size : 32;
	map->slots = NEW_ZEROED(IdSlot, map->size);
	for (size_t at = 0; at < old_size; at++)
		if (old[at].key != 0)
			*probe(map, old[at].key) = old[at];
	host_free(old);
	arena_switch(outer);
}

IdSlot *
id_map_enter(IdMap *map, int64_t key)
{
	IdSlot *slot;

	if (3 * (map->count + 1) > 2 * map->size)
		grow(map);
	slot = probe(map, key);
	map->count += slot->key == 0;
	slot->key = key;
	return slot;
}

void
id_map_remove(IdMap *map, int64_t key)
{
	const IdSlot *slot = id_map_find(map, key);
	size_t mask = map->size - 1;
	size_t gap;

	if (slot == NULL)
		return;

	/* Later keys of the run move up, unless that would take them past their home. */
	gap = (size_t) (slot - map->slots);
	for (size_t at = (gap + 1) & mask; map->slots[at].key != 0; at = (at + 1) & mask)
		if (((at - home_of(map, map->slots[at].key)) & mask) >= ((at - gap) & mask))
		{
			map->slots[gap] = map->slots[at];
			gap = at;
		}
	map->slots[gap] = (IdSlot){0};
	map->count--;
}
