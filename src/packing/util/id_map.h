/*
 * id_map.h
 *	  A hash table from 64-bit keys to pointers or numbers.
 */
#ifndef PACKING_UTIL_ID_MAP_H
#define PACKING_UTIL_ID_MAP_H

#include "packing/util/host.h"

/* No key is zero: that marks a free slot. */
typedef struct IdSlot
{
	int64_t key;
	union
	{
		void *pointer;
		int64_t number;
	};
} IdSlot;

typedef struct IdMap
{
	Arena *arena;
	IdSlot *slots;
	size_t size; /* zero or a power of two */
	size_t count;
} IdMap;

/* The map lives in the current arena. A slot stays where it is until the next change of keys. */
extern IdMap id_map_create(void);
extern IdSlot *id_map_find(const IdMap *map, int64_t key); /* NULL if there is none */
extern IdSlot *id_map_enter(IdMap *map, int64_t key);	   /* a new slot holds zero */
extern void id_map_remove(IdMap *map, int64_t key);

static inline void *
id_map_pointer(const IdMap *map, int64_t key)
{
	const IdSlot *slot = id_map_find(map, key);

	return slot != NULL ? slot->pointer : NULL;
}

static inline int64_t
id_map_number(const IdMap *map, int64_t key)
{
	const IdSlot *slot = id_map_find(map, key);

	return slot != NULL ? slot->number : 0;
}

/* Folds a value into a hash. Stored checksums depend on it. */
static inline uint64_t
hash_mix(uint64_t hash, uint64_t value)
{
	hash = (hash ^ value) * UINT64_C(0x9e3779b97f4a7c15);
	return hash ^ (hash >> 32);
}

#endif
