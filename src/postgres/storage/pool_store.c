/*
 * pool_store.c
 *	  The functions through which the core reads and writes a stored pool.
 */
#include "postgres/storage/pool_store.h"

#include "access/xact.h"

#include "postgres/storage/placements.h"
#include "postgres/tables/row_versions.h"

/*
 * A directory pays off only over many searches. These are set above what a one-row write needs, so
 * that it never tries to make one, and low enough that a long transaction loses under a
 * millisecond.
 */
#define SEARCHES_BEFORE_DIRECTORY 64
#define DEAD_ENTRIES_BEFORE_DIRECTORY 1024

/* It may take a quarter of the memory that is left, so that the write itself still has room. */
#define DIRECTORY_MEMORY_DIVISOR 4

static void
read_bytes(PoolStore *self, Datum data, BinRecord *record)
{
	MemoryContext outer = MemoryContextSwitchTo(self->access->memory);
	bytea *bytes = DatumGetByteaPP(data);

	MemoryContextSwitchTo(outer);
	host_free(self->unpacked);
	self->unpacked = (Pointer) bytes != DatumGetPointer(data) ? bytes : NULL;
	record->bytes = (const uint8_t *) VARDATA_ANY(bytes);
	record->length = (int32) VARSIZE_ANY_EXHDR(bytes);
}

/* False if there is no row. */
static bool
read_record(PoolStore *self, TupleTableSlot *row, BinRecord *record)
{
	const Table *space = access_table(self->access, TABLE_SPACE);

	if (row == NULL)
		return false;
	self->store.entries_read++;
	slot_getallattrs(row);
	record->handle = handle_of_row(row->tts_tid);
	record->id = DatumGetInt64(row_required(space, row, SPACE_ID));
	record->room = DatumGetInt64(row_required(space, row, SPACE_ROOM));
	record->items = DatumGetInt32(row_required(space, row, SPACE_ITEMS));
	record->fill = DatumGetFloat8(row_required(space, row, SPACE_FILL));
	record->drained = DatumGetBool(row_required(space, row, SPACE_DRAINED));
	read_bytes(self, row_required(space, row, SPACE_DATA), record);
	return true;
}

/* Where there can be no directory, it is the core that escapes the dead entries. */
static TupleTableSlot *
fetch_from_cursor(PoolStore *self, Cursor *cursor)
{
	int64 before = cursor->entries;
	TupleTableSlot *row = cursor_fetch(cursor);
	int64 dead = Max(cursor->entries - before - (row ? 1 : 0), 0);

	if (self->directory_parent)
		self->dead_entries += dead;
	else
		self->store.entries_read += dead;
	return row;
}

static TupleTableSlot *
fetch_by_handle(const PoolStore *self, int64 handle)
{
	if (handle == 0)
		return NULL;
	return row_fetch_newest(access_table(self->access, TABLE_SPACE), row_of_handle(handle));
}

/* False if that takes more than so many index entries, or too much memory. */
static bool
fill_directory(const PoolStore *self, RecordDirectory *directory, int64 most_entries)
{
	const Table *space = access_table(self->access, TABLE_SPACE);
	Cursor *cursor = access_seek_pool(self->access, TABLE_SPACE, self->pool);
	size_t most_bytes = host_memory_left() / DIRECTORY_MEMORY_DIVISOR;

	cursor_limit(cursor, most_entries);
	while (cursor_fetch(cursor))
	{
		int64 id = DatumGetInt64(row_required(space, cursor->row, SPACE_ID));

		if (id == 0 || directory_bytes(directory) > most_bytes)
			return false;
		directory_add(directory, id, DatumGetInt64(row_required(space, cursor->row, SPACE_ROOM)),
					  handle_of_row(cursor->row->tts_tid));
	}
	return !cursor_gave_up(cursor);
}

/*
 * We do not know what a directory would cost. So an attempt may read as many entries as were dead
 * so far, and the next comes when that number has doubled. The attempts together then cost at most
 * twice what the dead entries have. This ends the core's scan.
 */
static void
consider_directory(PoolStore *self)
{
	RecordDirectory *directory;

	if (self->directory || self->directory_parent == NULL ||
		self->searches < SEARCHES_BEFORE_DIRECTORY ||
		self->dead_entries < 2 * self->dead_entries_at_attempt + DEAD_ENTRIES_BEFORE_DIRECTORY)
		return;
	self->dead_entries_at_attempt = self->dead_entries;
	directory = directory_create(self->access->memory, self->last_writer);
	if (fill_directory(self, directory, self->dead_entries))
	{
		MemoryContextSetParent(GetMemoryChunkContext(directory), self->directory_parent);
		self->directory = directory;
	}
	else
		directory_delete(directory);
}

static bool
get_record(Store *store, int64_t id, BinRecord *record)
{
	PoolStore *self = (PoolStore *) store;
	Cursor *cursor;

	if (self->directory)
		return read_record(self, fetch_by_handle(self, directory_find(self->directory, id)),
						   record);
	self->searches++;
	cursor = access_seek(self->access, RECORD_BY_ID, self->pool, Int64GetDatum(id));
	return read_record(self, fetch_from_cursor(self, cursor), record);
}

static void
begin_scan(PoolStore *self, int64 low, int64 high, bool falling)
{
	self->searches++;
	consider_directory(self);
	self->scan = (RecordScan){.low = low, .high = high, .falling = falling};
	if (self->directory)
		self->scan.entry = falling ? directory_before(self->directory, high, PG_INT64_MAX)
								   : directory_seek(self->directory, low);
	else
	{
		self->scan.cursor = access_seek_rooms(self->access, self->pool, low, high);
		if (falling)
			cursor_reverse(self->scan.cursor);
	}
}

static void
seek_records(Store *store, int64_t low, int64_t high)
{
	begin_scan((PoolStore *) store, low, high, false);
}

static void
seek_records_falling(Store *store, int64_t low, int64_t high)
{
	begin_scan((PoolStore *) store, low, high, true);
}

static void
seek_all_records(Store *store)
{
	PoolStore *self = (PoolStore *) store;

	if (self->directory)
		begin_scan(self, PG_INT64_MIN, PG_INT64_MAX, false);
	else
		self->scan =
			(RecordScan){.cursor = access_seek_pool(self->access, TABLE_SPACE, self->pool)};
}

static TupleTableSlot *
next_in_directory(PoolStore *self)
{
	RecordScan *scan = &self->scan;
	const DirectoryEntry *entry = scan->entry;

	if (entry == NULL || entry->key.room < scan->low || entry->key.room > scan->high)
		return NULL;
	scan->entry = scan->falling ? directory_before(self->directory, entry->key.room, entry->key.id)
								: (const DirectoryEntry *) entry->key.next;
	return fetch_by_handle(self, entry->handle);
}

/* An index scan that has ended would start again if it were asked for more. */
static bool
next_record(Store *store, BinRecord *record)
{
	PoolStore *self = (PoolStore *) store;
	TupleTableSlot *row =
		self->scan.cursor ? fetch_from_cursor(self, self->scan.cursor) : next_in_directory(self);

	if (row == NULL)
		self->scan = (RecordScan){0};
	return read_record(self, row, record);
}

static void
note_write(PoolStore *self, int64 id, int64 room, int64 handle)
{
	self->last_writer = GetCurrentTransactionId();
	if (self->directory)
		directory_note_write(self->directory, id, room, handle);
}

static int64_t
put_record(Store *store, const BinRecord *record)
{
	PoolStore *self = (PoolStore *) store;
	Table *space = access_table(self->access, TABLE_SPACE);
	MemoryContext outer = access_begin_row(self->access);
	NullableDatum fields[MAX_FIELDS] = {
		[FIELD_POOL] = PRESENT(self->pool),
		[SPACE_ID] = PRESENT(Int64GetDatum(record->id)),
		[SPACE_ROOM] = PRESENT(Int64GetDatum(record->room)),
		[SPACE_ITEMS] = PRESENT(Int32GetDatum(record->items)),
		[SPACE_FILL] = PRESENT(Float8GetDatum(record->fill)),
		[SPACE_DRAINED] = PRESENT(BoolGetDatum(record->drained)),
		[SPACE_DATA] = PRESENT(bytea_of(record->bytes, (size_t) record->length)),
	};
	ItemPointerData row = record->handle == 0
							  ? row_insert(space, fields)
							  : row_update(space, row_of_handle(record->handle), fields);

	access_end_row(self->access, outer);
	note_write(self, record->id, record->room, handle_of_row(row));
	return handle_of_row(row);
}

static void
drop_record(Store *store, int64_t handle)
{
	PoolStore *self = (PoolStore *) store;
	Access *access = self->access;
	Table *space = access_table(access, TABLE_SPACE);
	MemoryContext outer = access_begin_row(access);
	Datum id = row_required(space, fetch_by_handle(self, handle), SPACE_ID);

	note_write(self, DatumGetInt64(id), 0, 0);
	row_delete(space, row_of_handle(handle));
	access_end_row(access, outer);
}

static void
read_items(Store *store, int32_t bin, ItemList *items)
{
	PoolStore *self = (PoolStore *) store;

	placements_read_bin(self->access, self->pool, bin, items);
}

static void
read_group(Store *store, int32_t group, ItemList *items)
{
	PoolStore *self = (PoolStore *) store;

	placements_read_group(self->access, self->pool, group, items);
}

static bool
read_stretch(Store *store, Tick from, Tick to, ItemList *items)
{
	PoolStore *self = (PoolStore *) store;

	return placements_read_stretch(self->access, self->pool, from, to, items);
}

void
pool_store_reset(PoolStore *store, MemoryContext memory)
{
	if (store->directory)
		directory_delete(store->directory);
	*store = (PoolStore){
		.store = {.get = get_record,
				  .seek = seek_records,
				  .seek_falling = seek_records_falling,
				  .next = next_record,
				  .seek_all = seek_all_records,
				  .put = put_record,
				  .drop = drop_record,
				  .read_items = read_items,
				  .read_group = read_group,
				  .read_stretch = read_stretch},
		.directory_parent = memory,
	};
}

void
pool_store_follow_rollbacks(PoolStore *store, TransactionId last_writer)
{
	if (store->directory && !directory_follow_rollbacks(store->directory))
		pool_store_reset(store, store->directory_parent);
	store->last_writer = last_writer;
}

void
pool_store_use(PoolStore *store, Access *access, Datum pool)
{
	store->access = access;
	store->pool = pool;
	store->scan = (RecordScan){0};
	store->unpacked = NULL;
	consider_directory(store);
}
