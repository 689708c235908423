/*
 * placements.c
 *	  Reading and writing placements.
 */
#include "postgres/storage/placements.h"

#include "catalog/pg_type.h"
#include "common/hashfn.h"
#include "parser/parse_coerce.h"
#include "utils/array.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"

#include "packing/model/catalogue.h"
#include "postgres/storage/pool_directories.h"
#include "postgres/tables/row_versions.h"

/* Far above any count of arrivals, and safe to count on from. */
#define MAX_ARRIVAL (INT64_C(1) << 60)

typedef struct GroupNode
{
	KeyNode node;
	int32 group;
	bool is_hashed;
	uint32 hash;
} GroupNode;

typedef struct GroupNumbers
{
	MemoryContext memory;
	KeyMap *by_value;
	List *nodes; /* in order of their numbers */
} GroupNumbers;

GroupNumbers *
group_numbers_create(void)
{
	GroupNumbers *groups = palloc0(sizeof(GroupNumbers));

	groups->memory = CurrentMemoryContext;
	return groups;
}

int32
group_of(Access *access, NullableDatum value)
{
	MemoryContext outer;
	GroupNode *node;

	if (value.isnull)
		return 0;
	outer = MemoryContextSwitchTo(access->groups ? access->groups->memory : access->memory);
	if (access->groups == NULL)
		access->groups = group_numbers_create();
	if (access->groups->by_value == NULL)
	{
		const Table *table = access_table(access, TABLE_PLACEMENTS);
		KeyType type = key_type_of_column(table->relation, table->column[PLACEMENT_APART]);

		access->groups->by_value = key_map_create(&type, sizeof(GroupNode));
	}
	MemoryContextSwitchTo(outer);

	node = key_map_enter(access->groups->by_value, value.value);
	if (node->group == 0)
	{
		MemoryContextSwitchTo(access->groups->memory);
		access->groups->nodes = lappend(access->groups->nodes, node);
		node->group = list_length(access->groups->nodes);
		MemoryContextSwitchTo(outer);
	}
	return node->group;
}

NullableDatum
value_of_group(const Access *access, int32 group)
{
	if (group == 0)
		return ABSENT;
	return PRESENT(((const GroupNode *) list_nth(access->groups->nodes, group - 1))->node.key);
}

/* The server's hash of an enum, or of anything that holds one, is of an OID, which a dump changes.
 */
static bool
hash_outlasts_dump(Oid type)
{
	Oid base = getBaseType(type);
	char kind = get_typtype(base);

	if (kind == TYPTYPE_RANGE)
		return hash_outlasts_dump(get_range_subtype(base));
	if (OidIsValid(get_element_type(base)))
		return hash_outlasts_dump(get_element_type(base));
	return kind == TYPTYPE_BASE && (base == INT4OID || !IsBinaryCoercible(base, OIDOID));
}

static uint32
hash_of_value(const KeyType *type, Datum value)
{
	TypeCacheEntry *entry = lookup_type_cache(type->type, TYPECACHE_HASH_PROC_FINFO);
	KeyWriter writer;
	const text *written;

	if (OidIsValid(entry->hash_proc) && hash_outlasts_dump(type->type))
		return DatumGetUInt32(FunctionCall1Coll(&entry->hash_proc_finfo, type->collation, value));
	key_writer_init(&writer, type->type, CurrentMemoryContext);
	written = key_write(&writer, value);
	return hash_bytes((const unsigned char *) VARDATA_ANY(written),
					  (int) VARSIZE_ANY_EXHDR(written));
}

uint32
hash_of_group(Access *access, int32 group)
{
	const Table *table = access_table(access, TABLE_PLACEMENTS);
	GroupNode *node = list_nth(access->groups->nodes, group - 1);

	if (!node->is_hashed)
	{
		KeyType type = key_type_of_column(table->relation, table->column[PLACEMENT_APART]);

		node->hash = hash_of_value(&type, node->node.key);
		node->is_hashed = true;
	}
	return node->hash;
}

static bool
decode_weight(const Settings *settings, NullableDatum weight, PackItem *item)
{
	Decimal decimal;

	if (settings->spec.max_weight == 0)
		return true;
	if (weight.isnull)
		return false;
	decimal = decimal_of(weight.value, NUMERICOID);
	item->weight = ticks_rounded_up(&decimal, settings->weight_scale);
	return decimal.finite && !decimal.negative;
}

static bool
counts_from_one(Datum stored)
{
	ArrayType *array = DatumGetArrayTypeP(stored);
	bool from_one = ARR_LBOUND(array)[0] == 1;

	if ((Pointer) array != DatumGetPointer(stored))
		pfree(array);
	return from_one;
}

/* The items of a bin come one after another, so the last answer is tried before a search. */
int32
type_of_name(Access *access, NullableDatum name)
{
	const TypeList *types = &access->settings->types;
	const char *last;
	text *plain;
	size_t length;
	int32 type = access->last_type;

	if (name.isnull)
		return -1;
	plain = DatumGetTextPP(name.value);
	length = VARSIZE_ANY_EXHDR(plain);
	last = types->all[type].name;
	if (strlen(last) != length || memcmp(last, VARDATA_ANY(plain), length) != 0)
		type = types_find(types, VARDATA_ANY(plain), length);
	if ((Pointer) plain != DatumGetPointer(name.value))
		pfree(plain);
	access->last_type = Max(type, 0);
	return type;
}

static int64
decode_arrival(NullableDatum stored)
{
	int64 arrival = stored.isnull ? 0 : DatumGetInt64(stored.value);

	return arrival >= 0 && arrival < MAX_ARRIVAL ? arrival : 0;
}

static PlacementState
decode_waiting(const Spec *spec, const Table *table, TupleTableSlot *row, PackItem *item)
{
	if (spec->problem->geometric)
		memset(item_origin(spec, item), 0, sizeof(Tick) * (size_t) spec->dims);
	if (row_field(table, row, PLACEMENT_ORIGIN).isnull &&
		row_field(table, row, PLACEMENT_BIN_TYPE).isnull)
		return PLACEMENT_SOUND;
	item->reason = REASON_CONSTRAINT;
	return PLACEMENT_ASTRAY;
}

static PlacementState
decode_place(Access *access, const Table *table, TupleTableSlot *row, PackItem *item)
{
	const Settings *settings = access->settings;
	const Spec *spec = &settings->spec;
	NullableDatum bin = row_field(table, row, PLACEMENT_BIN);
	NullableDatum origin = row_field(table, row, PLACEMENT_ORIGIN);
	Reading reading = placement_read_origin(settings, origin, item);
	int32 type = type_of_name(access, row_field(table, row, PLACEMENT_BIN_TYPE));
	bool has_type = type >= 0 || !catalogue_has_types(spec);

	/* A strip's index finds an origin by its subscript. Writing it anew makes that count from 1. */
	if (spec->problem->strip && reading == READ_EXACTLY && !counts_from_one(origin.value))
		reading = READ_ROUNDED;
	item->bin_type = Max(type, 0);
	item->bin = bin.isnull ? 0 : DatumGetInt32(bin.value);
	if (reading == READ_EXACTLY && has_type && item_lies_in_a_bin(spec, item))
		return PLACEMENT_SOUND;

	/* Under "partial", bin 0 alone would say that the item waits, and its row would stay. */
	if (reading != READ_EXACTLY || !has_type || spec->partial)
		item->reason = REASON_CONSTRAINT;
	if (reading == READ_FAILED && spec->problem->geometric)
		memset(item_origin(spec, item), 0, sizeof(Tick) * (size_t) spec->dims);
	if (reading == READ_FAILED || item->bin < 0 || item->bin > MAX_ITEMS)
		item->bin = 0;
	return PLACEMENT_ASTRAY;
}

bool
placement_waits(Access *access, TupleTableSlot *row)
{
	return access->spec->partial &&
		   row_field(access_table(access, TABLE_PLACEMENTS), row, PLACEMENT_BIN).isnull;
}

PlacementState
placement_decode(Access *access, TupleTableSlot *row, PackItem *item)
{
	const Table *table = access_table(access, TABLE_PLACEMENTS);
	const Settings *settings = access->settings;
	NullableDatum pinned = row_field(table, row, PLACEMENT_PINNED);

	memset(item, 0, sizeof(PackItem));
	item->handle = handle_of_row(row->tts_tid);
	if (row_field(table, row, PLACEMENT_ITEM).isnull ||
		!placement_read_extent(settings, row_field(table, row, PLACEMENT_EXTENT), item) ||
		!decode_weight(settings, row_field(table, row, PLACEMENT_WEIGHT), item))
		return PLACEMENT_UNREADABLE;
	if (size_check_fit(settings, item) != NULL)
		return PLACEMENT_TOO_LARGE;
	item->pinned = !pinned.isnull && DatumGetBool(pinned.value);
	item->group = group_of(access, row_field(table, row, PLACEMENT_APART));
	item->arrival = decode_arrival(row_field(table, row, PLACEMENT_ARRIVAL));
	if (placement_waits(access, row))
		return decode_waiting(&settings->spec, table, row, item);
	return decode_place(access, table, row, item);
}

void
placement_load(Access *access, TupleTableSlot *row, PackItem *item)
{
	if (placement_decode(access, row, item) != PLACEMENT_SOUND)
		host_fail(FAIL_DAMAGED, "The placement of item %s does not describe a place in a bin.",
				  access->operation.item_name(&access->operation, item->handle));
}

TupleTableSlot *
placement_find(Access *access, Datum pool, Datum key)
{
	return cursor_fetch(access_seek(access, PLACEMENT_BY_ITEM, pool, key));
}

bool
placements_end_before(Access *access, Datum pool, Datum key, int64 most_entries)
{
	KeyType type = access_key_type(access);
	Cursor *cursor = access_seek_last_placement(access, pool);

	cursor_limit(cursor, most_entries);
	if (cursor_fetch(cursor) == NULL)
		return !cursor_gave_up(cursor);
	return key_compare(&type, placement_key(access, cursor->row), key) < 0;
}

/* The step is there for users, and nothing depends on it. */
static Table *
table_to_write(Access *access)
{
	Table *table = access_table(access, TABLE_PLACEMENTS);

	table->free_fields = FIELD_BIT(PLACEMENT_STEP);
	return table;
}

TupleTableSlot *
placement_fetch(Access *access, int64 handle)
{
	ItemPointerData address = row_of_handle(handle);
	TupleTableSlot *row;

	if (access->operation.writing)
		return row_fetch_newest(table_to_write(access), address);
	row = row_fetch(access_table(access, TABLE_PLACEMENTS), &address, access->snapshot);
	if (row == NULL)
		elog(ERROR, "a placement has left the snapshot that it was read under");
	return row;
}

int64
placement_current_handle(Access *access, int64 handle)
{
	TupleTableSlot *row = row_fetch_visible(access_table(access, TABLE_PLACEMENTS),
											row_of_handle(handle), access_scan_snapshot(access));
	int64 current = row ? handle_of_row(row->tts_tid) : handle;

	/* Fails if more than an added column has changed. */
	if (row == NULL || current != handle)
		(void) placement_fetch(access, handle);
	return current;
}

Datum
placement_key(Access *access, TupleTableSlot *row)
{
	return row_required(access_table(access, TABLE_PLACEMENTS), row, PLACEMENT_ITEM);
}

Datum
placement_pool(Access *access, TupleTableSlot *row)
{
	if (!access->pooled)
		return ONLY_POOL;
	return row_required(access_table(access, TABLE_PLACEMENTS), row, FIELD_POOL);
}

int64
position_of_item(const Spec *spec, const PackItem *item)
{
	return spec->problem->strip ? item_origin(spec, item)[spec->dims - 1] : item->bin;
}

NullableDatum
type_name(const Spec *spec, int32 type)
{
	if (!catalogue_has_types(spec) || type < 0)
		return ABSENT;
	return PRESENT(CStringGetTextDatum(spec->types[type].name));
}

Place
place_of_item(const Settings *settings, const PackItem *item)
{
	if (item->bin == 0)
		return (Place){ABSENT, ABSENT, ABSENT};
	return (Place){PRESENT(Int32GetDatum(item->bin)), placement_origin(settings, item),
				   type_name(&settings->spec, item->bin_type)};
}

Place
place_of_row(Access *access, TupleTableSlot *row)
{
	const Table *table = access_table(access, TABLE_PLACEMENTS);

	return (Place){row_field(table, row, PLACEMENT_BIN), row_field(table, row, PLACEMENT_ORIGIN),
				   row_field(table, row, PLACEMENT_BIN_TYPE)};
}

static void
encode(const Access *access, Datum pool, Datum key, const PackItem *item, int64 step,
	   NullableDatum *fields)
{
	const Settings *settings = access->settings;
	Place place = place_of_item(settings, item);

	fields[FIELD_POOL] = PRESENT(pool);
	fields[PLACEMENT_ITEM] = PRESENT(key);
	fields[PLACEMENT_BIN] = place.bin;
	fields[PLACEMENT_ORIGIN] = place.origin;
	fields[PLACEMENT_BIN_TYPE] = place.type;
	fields[PLACEMENT_EXTENT] = PRESENT(placement_extent(settings, item));
	fields[PLACEMENT_STEP] = PRESENT(Int64GetDatum(step));
	fields[PLACEMENT_ARRIVAL] = PRESENT(Int64GetDatum(item->arrival));
	fields[PLACEMENT_WEIGHT] = settings->spec.max_weight > 0
								   ? PRESENT(ticks_to_numeric(item->weight, settings->weight_scale))
								   : ABSENT;
	fields[PLACEMENT_PINNED] = PRESENT(BoolGetDatum(item->pinned));
	fields[PLACEMENT_APART] = value_of_group(access, item->group);
}

bool
item_exceeds_ticks(const Spec *spec, const PackItem *item)
{
	bool exceeds = item->weight >= TOO_MANY_TICKS;

	for (int axis = 0; axis < spec->dims; axis++)
		exceeds |= item->extent[axis] >= TOO_MANY_TICKS;
	return exceeds;
}

NullableDatum
placement_true_extent(Access *access, TupleTableSlot *row, const PackItem *item)
{
	ItemBuffer stored;

	if (!item_exceeds_ticks(access->spec, item) ||
		placement_decode(access, row, &stored.item) > PLACEMENT_ASTRAY ||
		!items_alike(access->spec, &stored.item, item))
		return ABSENT;
	return row_field(access_table(access, TABLE_PLACEMENTS), row, PLACEMENT_EXTENT);
}

/* An item that a smaller capacity has sent to wait keeps the numbers that its row has. */
static void
keep_true_size(Access *access, const PackItem *item, NullableDatum *fields)
{
	TupleTableSlot *row = placement_fetch(access, item->handle);
	NullableDatum extent = placement_true_extent(access, row, item);

	if (extent.isnull)
		return;
	fields[PLACEMENT_EXTENT] = extent;
	fields[PLACEMENT_WEIGHT] = row_field(table_to_write(access), row, PLACEMENT_WEIGHT);
}

static void
list_in_directories(Access *access, const PackItem *item, int64 handle)
{
	note_write(access, DIRECTORY_OF_PLACES, item->arrival, position_of_item(access->spec, item),
			   handle);
	note_write(access, DIRECTORY_OF_GROUPS, item->arrival, item->group,
			   item->group != 0 ? handle : 0);
}

/* A row in the queue has no address yet, which a directory needs. */
void
placement_insert(Access *access, Datum pool, Datum key, const PackItem *item, int64 step)
{
	MemoryContext outer = access_begin_row(access);
	NullableDatum fields[MAX_FIELDS];
	int64 handle = 0;

	encode(access, pool, key, item, step, fields);
	if (directory_of(access, DIRECTORY_OF_PLACES) || directory_of(access, DIRECTORY_OF_GROUPS))
		handle = handle_of_row(row_insert(table_to_write(access), fields));
	else
		row_queue(table_to_write(access), fields);
	list_in_directories(access, item, handle);
	access_end_row(access, outer);
}

int64
placement_update(Access *access, Datum pool, Datum key, const PackItem *item, int64 step)
{
	MemoryContext outer = access_begin_row(access);
	NullableDatum fields[MAX_FIELDS];
	int64 handle;

	encode(access, pool, key, item, step, fields);
	if (item_exceeds_ticks(access->spec, item))
	{
		fields_copy(table_to_write(access),
					fields); /* the key may point into the row last fetched */
		keep_true_size(access, item, fields);
	}
	handle = handle_of_row(row_update(table_to_write(access), row_of_handle(item->handle), fields));
	list_in_directories(access, item, handle);
	access_end_row(access, outer);
	return handle;
}

static void
encode_size(const Spec *spec, Datum size, NullableDatum *fields)
{
	Datum sides[MAX_DIMS];
	Numbers numbers;

	numbers_from_array(&numbers, size, NUMERICOID);
	for (int axis = 0; axis < spec->dims; axis++)
		sides[axis] = numbers.value[spec->problem->cubes ? 0 : axis];
	fields[PLACEMENT_EXTENT] = PRESENT(
		PointerGetDatum(construct_array(sides, spec->dims, NUMERICOID, -1, false, TYPALIGN_INT)));
	if (catalogue_has_weights(spec))
		fields[PLACEMENT_WEIGHT] = PRESENT(numbers.value[numbers.count - 1]);
}

/* Returns whether the row has that size already. */
static bool
encode_with_size(Access *access, TupleTableSlot *row, Datum size, NullableDatum *fields)
{
	const Table *table = table_to_write(access);

	for (int field = 0; field < table->field_count; field++)
		fields[field] = row_field(table, row, field);
	encode_size(access->spec, size, fields);
	return row_find_difference(table, row, fields) < 0;
}

bool
placement_has_size(Access *access, TupleTableSlot *row, Datum size)
{
	NullableDatum fields[MAX_FIELDS];

	return encode_with_size(access, row, size, fields);
}

void
placement_set_size(Access *access, Datum pool, Datum key, Datum size)
{
	MemoryContext outer = access_begin_row(access);
	TupleTableSlot *row = placement_find(access, pool, key);
	NullableDatum fields[MAX_FIELDS];
	ItemBuffer buffer;

	if (row == NULL)
		elog(ERROR, "a placement that was just written is missing");
	placement_load(access, row, &buffer.item);
	if (!encode_with_size(access, row, size, fields))
		list_in_directories(
			access, &buffer.item,
			handle_of_row(row_update(table_to_write(access), row->tts_tid, fields)));
	access_end_row(access, outer);
}

void
placement_delete(Access *access, const PackItem *item)
{
	MemoryContext outer = access_begin_row(access);

	row_delete(table_to_write(access), row_of_handle(item->handle));
	access_end_row(access, outer);
	for (int kind = DIRECTORY_OF_PLACES; kind <= DIRECTORY_OF_GROUPS; kind++)
		note_write(access, kind, item->arrival, 0, 0);
}
