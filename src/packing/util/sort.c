/*
 * sort.c
 *	  A radix sort on keys and a merge sort on indexes.
 *
 * qsort() will not do: it is not stable, so its result can differ between C
 * libraries, and it cannot be cancelled. The radix sort goes from the lowest byte
 * to the highest, and skips the bytes in which all keys agree.
 */
#include "packing/util/sort.h"

/* Up to these counts, insertion sort is used. They are round figures, and affect only the speed. */
#define FEW_ENTRIES 64
#define FEW_INDEXES 8

/* Long loops check for a cancel once in 16,384 steps. */
#define POLL_MASK 0x3fff

static void
insert_entries(SortEntry *entries, int32_t count)
{
	for (int32_t next = 1; next < count; next++)
	{
		SortEntry entry = entries[next];
		int32_t at = next;

		for (; at > 0 && entries[at - 1].key > entry.key; at--)
			entries[at] = entries[at - 1];
		entries[at] = entry;
	}
}

/* One pass of the radix sort: a counting sort on the byte at this shift. */
static void
spread_by_byte(const SortEntry *from, SortEntry *to, int32_t count, int shift)
{
	int32_t start[257] = {0};

	for (int32_t i = 0; i < count; i++)
		start[((from[i].key >> shift) & 0xff) + 1]++;
	for (int byte = 1; byte < 256; byte++)
		start[byte] += start[byte - 1];
	for (int32_t i = 0; i < count; i++)
	{
		if ((i & POLL_MASK) == POLL_MASK)
			host_poll();
		to[start[(from[i].key >> shift) & 0xff]++] = from[i];
	}
}

void
sort_entries(SortEntry *entries, int32_t count)
{
	uint64_t varying = 0;
	bool sorted = true;
	SortEntry *spare;
	bool in_spare = false;

	if (count <= FEW_ENTRIES)
	{
		insert_entries(entries, count);
		return;
	}
	for (int32_t i = 1; i < count; i++)
	{
		varying |= entries[i].key ^ entries[0].key;
		sorted &= entries[i - 1].key <= entries[i].key;
	}
	if (sorted)
		return;

	spare = NEW_ARRAY(SortEntry, count);
	for (int shift = 0; shift < 64; shift += 8)
		if ((varying >> shift) & 0xff)
		{
			spread_by_byte(in_spare ? spare : entries, in_spare ? entries : spare, count, shift);
			in_spare = !in_spare;
		}
	if (in_spare)
		memcpy(entries, spare, sizeof(SortEntry) * (size_t) count);
	host_free(spare);
}

static void
insert_indexes(int32_t *indexes, int32_t count, IndexOrder order, const void *context)
{
	for (int32_t next = 1; next < count; next++)
	{
		int32_t index = indexes[next];
		int32_t at = next;

		for (; at > 0 && order(indexes[at - 1], index, context) > 0; at--)
			indexes[at] = indexes[at - 1];
		indexes[at] = index;
	}
}

static void
merge_sort(int32_t *indexes, int32_t *spare, int32_t count, IndexOrder order, const void *context)
{
	int32_t half = count / 2;
	int32_t right = half;

	if (count <= FEW_INDEXES)
	{
		insert_indexes(indexes, count, order, context);
		return;
	}
	merge_sort(indexes, spare, half, order, context);
	merge_sort(indexes + half, spare, count - half, order, context);
	if (count > FEW_ENTRIES)
		host_poll();
	if (order(indexes[half - 1], indexes[half], context) <= 0)
		return;

	memcpy(spare, indexes, sizeof(int32_t) * (size_t) half);
	for (int32_t left = 0, to = 0; left < half; to++)
	{
		if ((to & POLL_MASK) == POLL_MASK)
			host_poll();
		if (right < count && order(indexes[right], spare[left], context) < 0)
			indexes[to] = indexes[right++];
		else
			indexes[to] = spare[left++];
	}
}

void
sort_indexes(int32_t *indexes, int32_t count, IndexOrder order, const void *context)
{
	int32_t *spare = count > FEW_INDEXES ? NEW_ARRAY(int32_t, count / 2) : NULL;

	merge_sort(indexes, spare, count, order, context);
	host_free(spare);
}
