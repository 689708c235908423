/*
 * record_store.c
 *	  Records in an ordered tree.
 */
#include "record_store.h"

#include <string.h>

#include "packing/util/id_map.h"
#include "packing/util/treap.h"

typedef struct Row
{
	TreapNode key;
	BinRecord record;
	uint8_t bytes[];
} Row;

typedef struct RecordStore
{
	Store methods;
	Store *items;
	Arena *arena;

	IdMap rows; /* by id, which also serves as the handle */
	TreapNode *by_room;
	const TreapNode *cursor;
	int64_t low;
	int64_t high;
	bool falling;
} RecordStore;

static bool
get_record(Store *store, int64_t id, BinRecord *record)
{
	const Row *row = id_map_pointer(&((RecordStore *) store)->rows, id);

	store->entries_read++;
	if (row != NULL)
		*record = row->record;
	return row != NULL;
}

static void
seek_records(Store *store, int64_t low, int64_t high)
{
	RecordStore *records = (RecordStore *) store;

	records->cursor = treap_seek(records->by_room, low);
	records->low = low;
	records->high = high;
	records->falling = false;
}

/* The last node that precedes the key, or NULL. */
static const TreapNode *
last_before(const TreapNode *root, const TreapNode *key)
{
	const TreapNode *last = NULL;

	while (root != NULL)
	{
		bool precedes = treap_precedes(root, key);

		last = precedes ? root : last;
		root = root->child[precedes];
	}
	return last;
}

static void
seek_records_falling(Store *store, int64_t low, int64_t high)
{
	RecordStore *records = (RecordStore *) store;

	records->cursor = last_before(records->by_room, &(TreapNode){.room = high, .id = INT64_MAX});
	records->low = low;
	records->high = high;
	records->falling = true;
}

static bool
next_record(Store *store, BinRecord *record)
{
	RecordStore *records = (RecordStore *) store;

	if (records->cursor == NULL || records->cursor->room > records->high ||
		records->cursor->room < records->low)
		return false;
	store->entries_read++;
	*record = ((const Row *) records->cursor)->record;
	records->cursor =
		records->falling ? last_before(records->by_room, records->cursor) : records->cursor->next;
	return true;
}

static void
seek_all_records(Store *store)
{
	seek_records(store, INT64_MIN, INT64_MAX);
}

static void
drop_record(Store *store, int64_t handle)
{
	RecordStore *records = (RecordStore *) store;
	Row *row = id_map_pointer(&records->rows, handle);

	records->cursor = NULL;
	treap_remove(&records->by_room, &row->key);
	id_map_remove(&records->rows, handle);
	host_free(row);
}

static int64_t
put_record(Store *store, const BinRecord *record)
{
	RecordStore *records = (RecordStore *) store;
	Arena *outer = arena_switch(records->arena);
	Row *row = host_alloc(sizeof(Row) + (size_t) record->length);

	arena_switch(outer);
	row->key = (TreapNode){.room = record->room, .id = record->id};
	row->record = *record;
	row->record.handle = record->id;
	row->record.bytes = memcpy(row->bytes, record->bytes, (size_t) record->length);
	if (record->handle != 0)
		drop_record(store, record->handle);
	treap_insert(&records->by_room, &row->key);
	id_map_enter(&records->rows, row->key.id)->pointer = row;
	return row->key.id;
}

static void
read_items(Store *store, int32_t bin, ItemList *items)
{
	Store *source = ((RecordStore *) store)->items;

	source->read_items(source, bin, items);
}

static void
read_group(Store *store, int32_t group, int32_t most, ItemList *items)
{
	Store *source = ((RecordStore *) store)->items;

	source->read_group(source, group, most, items);
}

static bool
read_stretch(Store *store, Tick from, Tick to, ItemList *items)
{
	Store *source = ((RecordStore *) store)->items;

	return source->read_stretch(source, from, to, items);
}

static void
read_waiting(Store *store, int64_t after_arrival, int32_t most, ItemList *items)
{
	Store *source = ((RecordStore *) store)->items;

	source->read_waiting(source, after_arrival, most, items);
}

Store *
record_store_create(Store *items)
{
	RecordStore *records = NEW_ZEROED(RecordStore, 1);

	records->methods = (Store){
		.get = get_record,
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
		.group_key = items->group_key,
	};
	records->items = items;
	records->arena = arena_current();
	records->rows = id_map_create();
	return &records->methods;
}
