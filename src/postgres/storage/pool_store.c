/*
 * pool_store.c
 *	  The functions through which the core reads and writes a stored pool.
 */
#include "postgres/storage/pool_store.h"

#include "postgres/storage/placements.h"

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

static bool
read_record(PoolStore *self, Cursor *cursor, BinRecord *record)
{
	const Table *space = access_table(self->access, TABLE_SPACE);
	int64 entries = cursor->entries;
	TupleTableSlot *row = cursor_fetch(cursor);

	self->store.entries_read += cursor->entries - entries;
	if (row == NULL)
		return false;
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

static bool
get_record(Store *store, int64_t id, BinRecord *record)
{
	PoolStore *self = (PoolStore *) store;

	return read_record(self, access_seek(self->access, RECORD_BY_ID, self->pool, Int64GetDatum(id)),
					   record);
}

static void
seek_records(Store *store, int64_t low, int64_t high)
{
	PoolStore *self = (PoolStore *) store;

	self->cursor = access_seek_rooms(self->access, self->pool, low, high);
}

static void
seek_records_falling(Store *store, int64_t low, int64_t high)
{
	seek_records(store, low, high);
	cursor_reverse(((PoolStore *) store)->cursor);
}

static void
seek_all_records(Store *store)
{
	PoolStore *self = (PoolStore *) store;

	self->cursor = access_seek_pool(self->access, TABLE_SPACE, self->pool);
}

/* A scan that has ended would start again if it were asked for more. */
static bool
next_record(Store *store, BinRecord *record)
{
	PoolStore *self = (PoolStore *) store;

	if (self->cursor && !read_record(self, self->cursor, record))
		self->cursor = NULL;
	return self->cursor != NULL;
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
	return handle_of_row(row);
}

static void
drop_record(Store *store, int64_t handle)
{
	Access *access = ((PoolStore *) store)->access;
	Table *space = access_table(access, TABLE_SPACE);
	MemoryContext outer = access_begin_row(access);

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
pool_store_init(PoolStore *store, Datum pool)
{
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
		.pool = pool,
	};
}

void
pool_store_use(PoolStore *store, Access *access)
{
	store->access = access;
	store->cursor = NULL;
	store->unpacked = NULL;
}
