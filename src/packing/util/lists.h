/*
 * lists.h
 *	  Growing lists of ticks and of indexes. Each stays in the arena where it first grew.
 */
#ifndef PACKING_UTIL_LISTS_H
#define PACKING_UTIL_LISTS_H

#include "packing/util/host.h"
#include "packing/util/tick.h"

typedef struct Ticks
{
	Tick *at;
	int32_t count;
	int32_t allocated;
} Ticks;

typedef struct Indexes
{
	int32_t *at;
	int32_t count;
	int32_t allocated;
} Indexes;

static inline void
ticks_reserve(Ticks *ticks, int32_t count)
{
	if (count <= ticks->allocated)
		return;
	ticks->allocated = count + count / 4;
	ticks->at = host_realloc(ticks->at, sizeof(Tick) * (size_t) ticks->allocated);
}

/* Euclid's algorithm. It is quick when "divisor", which may be zero, already divides "other". */
static inline Tick
common_divisor(Tick divisor, Tick other)
{
	while (divisor != 0)
	{
		Tick rest = other % divisor;

		other = divisor;
		divisor = rest;
	}
	return other;
}

static inline void
ticks_append(Ticks *ticks, Tick tick)
{
	ticks_reserve(ticks, ticks->count + 1);
	ticks->at[ticks->count++] = tick;
}

static inline void
indexes_append(Indexes *indexes, int32_t index)
{
	if (indexes->count == indexes->allocated)
	{
		indexes->allocated += indexes->count / 2 + 8;
		indexes->at = host_realloc(indexes->at, sizeof(int32_t) * (size_t) indexes->allocated);
	}
	indexes->at[indexes->count++] = index;
}

/* Removes an index that is on the list, and fills the gap with the last one. */
static inline void
indexes_remove(Indexes *indexes, int32_t index)
{
	int32_t at = indexes->count - 1;

	while (indexes->at[at] != index)
		at--;
	indexes->at[at] = indexes->at[--indexes->count];
}

#endif
