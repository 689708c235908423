/*
 * sort.h
 *	  Stable sorts that can be cancelled, and give the same order on every machine.
 */
#ifndef PACKING_UTIL_SORT_H
#define PACKING_UTIL_SORT_H

#include <string.h>

#include "packing/util/host.h"

typedef struct SortEntry
{
	uint64_t key;
	int32_t index;
} SortEntry;

/* Sorts by rising key, in linear time. */
extern void sort_entries(SortEntry *entries, int32_t count);

/* Below, at or above zero, as for qsort(). */
typedef int (*IndexOrder)(int32_t left, int32_t right, const void *context);

extern void sort_indexes(int32_t *indexes, int32_t count, IndexOrder order, const void *context);

/* Keys that rise with the value; invert them with ~ for a falling order. */
static inline uint64_t
sort_key_of_int(int64_t value)
{
	return (uint64_t) value ^ (UINT64_C(1) << 63);
}

static inline uint64_t
sort_key_of_double(double value)
{
	uint64_t bits;

	memcpy(&bits, &value, sizeof(bits));
	return bits >> 63 ? ~bits : bits | (UINT64_C(1) << 63);
}

#endif
