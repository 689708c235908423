/*
 * numbers.c
 *	  Handing out the lowest free bin number without reading every bin.
 *
 * An empty bin below the frontier keeps a record, filed by its number. From the
 * frontier on, a number is free if it has no record.
 */
#include "packing/pool/bins.h"

static bool
is_spare(const Record *record)
{
	return record != NULL && record_is_bin(record) &&
		   record->key.room == ROOM_SPARE + record->key.id;
}

int32_t
bins_spare(Bins *bins, int32_t after)
{
	int32_t most = bins_highest(bins->spec);
	int32_t number = after < bins->frontier ? bins->frontier : after + 1;

	if (after + 1 < bins->frontier)
	{
		const Record *record =
			cache_first(&bins->cache, ROOM_SPARE + after + 1, ROOM_SPARE + MAX_ITEMS);

		if (record != NULL && !is_spare(record))
			host_fail(FAIL_DAMAGED, "A bin that is in use is filed as empty.");
		if (record != NULL)
			return record->key.id <= most ? (int32_t) record->key.id : 0;
	}
	for (; number <= most && cache_get(&bins->cache, number) != NULL; number++)
	{
		host_poll_every(number);
		bins->frontier += number == bins->frontier;
	}
	return number <= most ? number : 0;
}

Record *
bins_claim(Bins *bins, int32_t number)
{
	const Spec *spec = bins->spec;
	Record *record = cache_get(&bins->cache, number);

	if (record == NULL)
		record = cache_create(&bins->cache, number, ROOM_HELD);
	if (record->items == 0 && record->hold == HOLD_NONE)
	{
		spec->problem->space->reset(spec, &record->ticks, whole_span(spec));
		bins->newest = number;
	}
	bins->frontier += number == bins->frontier;
	return record;
}

void
bins_give_back(Bins *bins, Record *record)
{
	record->ticks.count = 0;
	if (record->key.id >= bins->frontier)
	{
		cache_drop(&bins->cache, record);
		return;
	}
	cache_update(&bins->cache, record, ROOM_SPARE + record->key.id);
	while (is_spare(record) && record->key.id == bins->frontier - 1)
	{
		host_poll();
		cache_drop(&bins->cache, record);
		bins->frontier--;
		record = bins->frontier > 1 ? cache_get(&bins->cache, bins->frontier - 1) : NULL;
	}
}

bool
bins_is_drained(Bins *bins, int32_t number)
{
	const Record *record = cache_get(&bins->cache, number);

	return record != NULL && record->drained;
}
