/*
 * table.c
 *	  A pool's tables in memory.
 */
#include "table.h"

#include <string.h>

#include "harness.h"
#include "packing/model/placement.h"

static uint8_t *
keep_bytes(const Table *table, const uint8_t *bytes, size_t length)
{
	Arena *outer = arena_switch(table->arena);
	uint8_t *copy = host_alloc(length);

	if (length > 0)
		memcpy(copy, bytes, length);
	arena_switch(outer);
	return copy;
}

static void
lend(Table *table, int32_t index, BinRecord *record)
{
	*record = table->records[index];
	host_free(table->lent);
	record->bytes = table->lent = keep_bytes(table, record->bytes, (size_t) record->length);
	table->store.entries_read += table->contrary ? 3 : 1;
}

static bool
get_record(Store *store, int64_t id, BinRecord *record)
{
	Table *table = (Table *) store;

	for (int32_t i = 0; i < table->record_count; i++)
		if (table->records[i].id == id)
		{
			lend(table, i, record);
			return true;
		}
	return false;
}

static void
seek_records(Store *store, int64_t low, int64_t high)
{
	Table *table = (Table *) store;
	int32_t at = 0;

	while (at < table->record_count && table->records[at].room < low)
		at++;
	table->cursor = at;
	while (at < table->record_count && table->records[at].room <= high)
		at++;
	table->cursor_end = at;
	table->cursor_step = 1;
}

static void
seek_records_falling(Store *store, int64_t low, int64_t high)
{
	Table *table = (Table *) store;
	int32_t first;

	seek_records(store, low, high);
	first = table->cursor;
	table->cursor = table->cursor_end - 1;
	table->cursor_end = first - 1;
	table->cursor_step = -1;
}

static void
seek_all_records(Store *store)
{
	Table *table = (Table *) store;

	table->cursor = table->contrary ? table->record_count - 1 : 0;
	table->cursor_end = table->contrary ? -1 : table->record_count;
	table->cursor_step = table->contrary ? -1 : 1;
}

static bool
next_record(Store *store, BinRecord *record)
{
	Table *table = (Table *) store;

	EXPECT(table->cursor_step != 0, "the cursor is used after a write, or before a seek");
	if (table->cursor == table->cursor_end)
		return false;
	lend(table, table->cursor, record);
	table->cursor += table->cursor_step;
	return true;
}

static void
drop_record(Store *store, int64_t handle)
{
	Table *table = (Table *) store;
	int32_t at = 0;

	while (at < table->record_count && table->records[at].handle != handle)
		at++;
	EXPECT(at < table->record_count, "no record has the handle %lld", (long long) handle);
	host_free((void *) table->records[at].bytes);
	table->record_count--;
	memmove(table->records + at, table->records + at + 1,
			sizeof(BinRecord) * (size_t) (table->record_count - at));
	table->cursor_step = 0;
}

static int64_t
put_record(Store *store, const BinRecord *record)
{
	Table *table = (Table *) store;
	BinRecord kept = *record;
	int32_t at = 0;

	kept.bytes = keep_bytes(table, record->bytes, (size_t) record->length);
	kept.handle = ++table->last_handle;
	if (record->handle != 0)
		drop_record(store, record->handle);
	for (int32_t i = 0; i < table->record_count; i++)
	{
		const BinRecord *other = &table->records[i];

		if (other->id == kept.id)
			host_fail(FAIL_DAMAGED, "Record %lld is stored twice.", (long long) kept.id);
		at += other->room < kept.room || (other->room == kept.room && other->id < kept.id);
	}
	table->records =
		host_realloc(table->records, sizeof(BinRecord) * (size_t) (table->record_count + 1));
	memmove(table->records + at + 1, table->records + at,
			sizeof(BinRecord) * (size_t) (table->record_count - at));
	table->records[at] = kept;
	table->record_count++;
	table->cursor_step = 0;
	return kept.handle;
}

/* A bin or group of 0 matches any. */
static void
read_matching(const Table *table, int32_t bin, int32_t group, ItemList *items)
{
	for (int32_t i = 0; i < table->items.count; i++)
	{
		const PackItem *item =
			items_at(&table->items, table->contrary ? table->items.count - 1 - i : i);

		if (item->bin != 0 && (bin == 0 || item->bin == bin) &&
			(group == 0 || item->group == group))
			items_append_copy(items, item);
	}
}

static void
read_items(Store *store, int32_t bin, ItemList *items)
{
	read_matching((Table *) store, bin, 0, items);
}

static void
read_group(Store *store, int32_t group, int32_t most, ItemList *items)
{
	read_matching((Table *) store, 0, group, items);
	items->count = items->count > most ? most + 1 : items->count;
}

static bool
read_stretch(Store *store, Tick from, Tick to, ItemList *items)
{
	const Table *table = (Table *) store;

	for (int32_t i = 0; i < table->items.count && !table->unindexed; i++)
	{
		const PackItem *item =
			items_at(&table->items, table->contrary ? table->items.count - 1 - i : i);
		Tick start = item->extent[2 * table->dims - 1];

		if (start >= from && start < to)
			items_append_copy(items, item);
	}
	return !table->unindexed;
}

static void
read_waiting(Store *store, int64_t after_arrival, int32_t most, ItemList *items)
{
	const Table *table = (Table *) store;
	int32_t first = items->count;

	for (int32_t i = 0; i < table->items.count; i++)
		if (items_at(&table->items, i)->bin == 0 &&
			items_at(&table->items, i)->arrival > after_arrival)
			items_append_copy(items, items_at(&table->items, i));
	items_sort_by_arrival(items, first);
	items->count = items->count - first < most ? items->count : first + most;
}

/* The same under the twin's disguise, which flips the low 30 bits. */
static uint32_t
group_key(Store *store, int32_t group)
{
	(void) store;
	return (uint32_t) (group < 1 << 29 ? group : group ^ 0x3fffffff);
}

Table *
table_create(const Spec *spec)
{
	Arena *outer = arena_switch(arena_create());
	Table *table = NEW_ZEROED(Table, 1);

	table->store = (Store){.get = get_record,
						   .seek = seek_records,
						   .seek_falling = seek_records_falling,
						   .next = next_record,
						   .seek_all = seek_all_records,
						   .put = put_record,
						   .drop = drop_record,
						   .read_items = read_items,
						   .read_group = read_group,
						   .read_stretch = read_stretch,
						   .read_waiting = read_waiting,
						   .group_key = group_key};
	table->dims = spec->dims;
	table->records = NEW_ARRAY(BinRecord, 1);
	items_init(&table->items, spec);
	items_reserve(&table->items, 1);
	table->arena = arena_switch(outer);
	return table;
}

Table *
table_copy(const Spec *spec, const Table *table)
{
	Table *copy = table_create(spec);

	copy->contrary = table->contrary;
	copy->unindexed = table->unindexed;
	copy->last_handle = table->last_handle;
	copy->record_count = table->record_count;
	copy->records = host_realloc(copy->records, sizeof(BinRecord) * (size_t) copy->record_count);
	for (int32_t i = 0; i < table->record_count; i++)
	{
		const BinRecord *record = &table->records[i];

		copy->records[i] = *record;
		copy->records[i].bytes = keep_bytes(copy, record->bytes, (size_t) record->length);
	}
	items_reserve(&copy->items, table->items.count);
	copy->items.count = table->items.count;
	memcpy(copy->items.data, table->items.data, table->items.stride * (size_t) table->items.count);
	if (table->state)
		table_set_state(copy, table->state, table->state_length);
	return copy;
}

void
table_set_state(Table *table, const uint8_t *state, size_t length)
{
	uint8_t *copy = keep_bytes(table, state, length);

	host_free(table->state);
	table->state = copy;
	table->state_length = length;
}

static int32_t
place_of_item(const Table *table, int64_t handle)
{
	int32_t low = 0;
	int32_t high = table->items.count;

	while (low < high)
	{
		int32_t middle = low + (high - low) / 2;

		if (items_at(&table->items, middle)->handle < handle)
			low = middle + 1;
		else
			high = middle;
	}
	return low;
}

PackItem *
table_find_item(const Table *table, int64_t handle)
{
	int32_t at = place_of_item(table, handle);

	EXPECT(at < table->items.count && items_at(&table->items, at)->handle == handle,
		   "item %lld is not stored", (long long) handle);
	return items_at(&table->items, at);
}

void
table_insert_item(Table *table, const PackItem *item)
{
	ItemList *items = &table->items;
	int32_t at = place_of_item(table, item->handle);

	items_append(items);
	memmove(items_at(items, at + 1), items_at(items, at),
			items->stride * (size_t) (items->count - 1 - at));
	memcpy(items_at(items, at), item, items->stride);
}

void
table_delete_item(Table *table, int64_t handle)
{
	ItemList *items = &table->items;
	int32_t at = place_of_item(table, handle);

	items->count--;
	memmove(items_at(items, at), items_at(items, at + 1),
			items->stride * (size_t) (items->count - at));
}
