/*
 * audit.c
 *	  Comparing what a pool has stored with what its items say.
 */
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "packing/model/check.h"
#include "packing/offline/bounds/tally.h"
#include "packing/pool/bins/bins.h"
#include "packing/pool/bins/position_index.h"
#include "packing/pool/bins/stock.h"
#include "packing/pool/bins/waiting.h"
#include "packing/pool/phase/pool_state.h"
#include "packing/pool/pool.h"

typedef struct Audit
{
	Pool *pool;
	const ItemList *items;
	IdMap residents; /* of each bin or section */
	AuditReport report;
	void *context;
} Audit;

static void __attribute__((format(printf, 2, 3)))
report_finding(const Audit *audit, const char *format, ...)
{
	char sentence[200];
	va_list arguments;

	va_start(arguments, format);
	(void) vsnprintf(sentence, sizeof(sentence), format, arguments);
	va_end(arguments);
	audit->report(sentence, audit->context);
}

static void
audit_totals(const Audit *audit)
{
	const Pool *pool = audit->pool;
	const ItemList *items = audit->items;
	uint64_t *tally = NEW_ZEROED(uint64_t, tally_words(pool->spec));
	bool numbered = true;

	for (int32_t index = 0; index < items->count; index++)
	{
		host_poll_every(index);
		item_check_stored(pool->spec, items_at(items, index));
		tally_add(pool->spec, tally, items_at(items, index));
		numbered &= items_at(items, index)->arrival <= pool->arrivals;
	}
	if (pool->totals.items != items->count)
		report_finding(audit, "The pool counts %lld items, but has %d.",
					   (long long) pool->totals.items, items->count);
	else if (!tally_equal(pool->spec, tally, pool->tally))
		report_finding(audit, "The pool's sums are not those of the sizes of its items.");
	if (pool->bins.cost != items_cost(pool->spec, items))
		report_finding(audit, "The pool's cost is not that of its placements.");
	if (!numbered)
		report_finding(audit, "An item's arrival is later than the pool's last.");
}

static void
list_residents(Audit *audit)
{
	Bins *bins = &audit->pool->bins;
	bool strip = bins->spec->problem->strip;

	for (int32_t index = 0; index < audit->items->count; index++)
	{
		const PackItem *item = items_at(audit->items, index);
		const Record *record = bins_first_under(bins, item);
		Tick end = strip ? item_span(bins->spec, item).end : 0;

		host_poll_every(index);
		if (strip && position_floor(bins, ITEM_ENDS, end) != end)
			report_finding(audit, "The end of an item is missing from the strip's index.");
		if (!strip && record == NULL && id_map_enter(&audit->residents, item->bin)->number++ == 0)
			report_finding(audit, "Bin %d holds items, but has no record.", item->bin);
		for (; record != NULL; record = bins_next_under(bins, item, record))
		{
			IdSlot *slot = id_map_enter(&audit->residents, record->key.id);

			if (slot->pointer == NULL)
				slot->pointer = NEW_ZEROED(Indexes, 1);
			indexes_append(slot->pointer, index);
		}
	}
}

static void
audit_record(const Audit *audit, const Record *record)
{
	const Spec *spec = audit->pool->spec;
	const Indexes *residents = id_map_pointer(&audit->residents, record->key.id);
	const Indexes none = {0};
	Tick weight = 0;
	char name[40] = "a section of the strip";

	residents = residents != NULL ? residents : &none;
	if (record_is_bin(record))
		(void) snprintf(name, sizeof(name), "bin %d", record_bin(record));
	for (int32_t at = 0; catalogue_type(spec, record->type).max_weight > 0 && at < residents->count;
		 at++)
		weight += items_at(audit->items, residents->at[at])->weight;

	if (record->items != residents->count)
		report_finding(audit, "The record of %s counts %d items, but it holds %d.", name,
					   record->items, residents->count);
	else if (residents->count > 0 &&
			 items_at(audit->items, residents->at[0])->bin_type != record->type)
		report_finding(audit, "The record of %s has another type than its items.", name);
	else if (record_is_bin(record) && record->weight != weight)
		report_finding(audit, "The record of %s has another weight than its items.", name);
	else if (record_offers_holes(record) &&
			 !spec->problem->space->agrees(spec, &record->ticks, record_region(spec, record),
										   audit->items, residents))
		report_finding(audit, "The free space of %s does not match its items.", name);
	if (record->drained && residents->count > 0 && !spec->partial)
		report_finding(audit, "There are items in %s, which is drained.", name);
}

/* Returns the items that have a place. */
static const ItemList *
audit_waiting(const Audit *audit, ItemList *placed)
{
	Pool *pool = audit->pool;
	bool indexed = true;

	if (!pool->spec->partial)
		return audit->items;
	for (int32_t index = 0; index < audit->items->count; index++)
	{
		const PackItem *item = items_at(audit->items, index);

		host_poll_every(index);
		if (item->bin != 0)
			items_append_copy(placed, item);
		else
			indexed &= waiting_has(&pool->bins, item);
	}
	if (!indexed)
		report_finding(audit, "An item that waits is missing from the pool's index of those.");
	return placed;
}

/* The arrays count the bins of each type by their records. */
static void
audit_stock(const Audit *audit, const Stock *counted)
{
	const Stock *stock = audit->pool->bins.stock;
	size_t bytes = sizeof(int32_t) * (size_t) audit->pool->spec->type_count;

	if (memcmp(stock->in_use, counted->in_use, bytes) != 0 ||
		memcmp(stock->held_back, counted->held_back, bytes) != 0)
		report_finding(audit, "The pool's counts of bins by type are not those of its records.");
}

void
pool_audit(Pool *pool, const ItemList *items, AuditReport report, void *context)
{
	Audit audit = {pool, items, id_map_create(), report, context};
	Cache *cache = &pool->bins.cache;
	ItemList placed = {.stride = items->stride};
	Stock *counted = pool->bins.stock != NULL ? stock_create(pool->spec) : NULL;
	int64_t records = 0;
	Cursor cursor;

	audit.items = audit_waiting(&audit, &placed);
	audit_totals(&audit);
	cache_read_all(cache);
	list_residents(&audit);
	cursor = cache_seek(cache, INT64_MIN, INT64_MAX);
	for (const Record *record; (record = cursor_next(&cursor)) != NULL; records++)
	{
		host_poll();
		if (record_is_bin(record) || record_is_section(record))
			audit_record(&audit, record);
		if (counted != NULL && record_is_bin(record))
		{
			counted->in_use[record->type] += record->items > 0;
			counted->held_back[record->type] += record->held_back;
		}
	}
	if (counted != NULL)
		audit_stock(&audit, counted);
	if (records != cache->records)
		report_finding(&audit, "The pool counts %lld records, but has %lld.",
					   (long long) cache->records, (long long) records);
}
