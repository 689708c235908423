/*
 * pack.c
 *	  Packing once, offline: the aggregate pack() and the window function place().
 */
#include "postgres/functions/call.h"

#include "utils/builtins.h"
#include "utils/memutils.h"
#include "windowapi.h"

#include "packing/offline/offline.h"
#include "packing/util/sort.h"
#include "postgres/host/operation.h"
#include "postgres/values/keys.h"

PG_FUNCTION_INFO_V1(robustpack_pack_step);
PG_FUNCTION_INFO_V1(robustpack_pack_final);
PG_FUNCTION_INFO_V1(robustpack_place);

/* What a function keeps from one call to the next, for all groups. */
typedef struct PackCall
{
	SpecCache spec;
	KeyWriter keys;
	SizeType size_type;
	TupleDesc placement_type;
	TupleDesc layout_type;
} PackCall;

/* An item's handle is where its key, a text, starts in "keys". */
typedef struct Gathered
{
	Jsonb *spec;
	ItemList items;
	char *keys;
	size_t keys_used;
	size_t keys_allocated;
} Gathered;

/* An argument is -1 if the function has none such. */
static PackCall *
pack_call(FunctionCallInfo fcinfo, int key_argument, int size_argument)
{
	FmgrInfo *function = fcinfo->flinfo;
	PackCall *call = function->fn_extra;

	if (call)
		return call;
	call = MemoryContextAllocZero(function->fn_mcxt, sizeof(PackCall));
	if (key_argument >= 0)
		key_writer_init(&call->keys, get_fn_expr_argtype(function, key_argument),
						function->fn_mcxt);
	if (size_argument >= 0)
		call->size_type = size_type_of_argument(fcinfo, size_argument);
	call->placement_type = own_type(fcinfo, "placement");
	call->layout_type = own_type(fcinfo, "layout");
	function->fn_extra = call;
	return call;
}

static OfflineResult
pack_items(const Spec *spec, ItemList *items)
{
	OfflineResult result = offline_pack(spec, items, offline_work(spec, items->count));

	if (spec->max_bins > 0 && result.bins > spec->max_bins)
		ereport(ERROR, errcode(ERRCODE_INSUFFICIENT_RESOURCES),
				errmsg("the items do not fit in %d bins", spec->max_bins),
				errdetail("The best packing found takes %d, and none takes fewer than %lld.",
						  result.bins, (long long) result.lower_bound),
				errhint("Remove items, or raise max_bins."));
	return result;
}

static void
add_to_group(Gathered *group, const text *key, const PackItem *item)
{
	size_t length = VARSIZE_ANY_EXHDR(key);
	size_t end = group->keys_used + INTALIGN(VARHDRSZ + length);

	if (end > group->keys_allocated)
	{
		group->keys_allocated = Max(end + end / 2, 128);
		group->keys = host_realloc(group->keys, group->keys_allocated);
	}
	SET_VARSIZE(group->keys + group->keys_used, VARHDRSZ + length);
	memcpy(VARDATA(group->keys + group->keys_used), VARDATA_ANY(key), length);
	items_append_copy(&group->items, item)->handle = (int64) group->keys_used;
	group->keys_used = end;
}

Datum
robustpack_pack_step(PG_FUNCTION_ARGS)
{
	MemoryContext memory = aggregate_memory(fcinfo);
	PackCall *call = pack_call(fcinfo, 1, 2);
	Gathered *group = PG_ARGISNULL(0) ? NULL : (Gathered *) PG_GETARG_POINTER(0);
	Jsonb *spec = spec_of_datum(fcinfo->args[3]);
	const Settings *settings = cached_settings(fcinfo, &call->spec, spec);
	const SizeFault *fault;
	Operation operation;
	MemoryContext outer;
	ItemBuffer buffer;
	const text *key;

	if (PG_ARGISNULL(1))
		report_null_item();
	key = key_write(&call->keys, PG_GETARG_DATUM(1));
	fault = size_read_datum(settings, &call->size_type, fcinfo->args[2], NULL, &buffer.item);
	if (fault)
		size_fail(fault, text_label(key));
	if (group)
		check_same_spec(group->spec, spec);

	operation_begin(&operation, NULL, memory);
	outer = MemoryContextSwitchTo(memory);
	if (group == NULL)
	{
		group = palloc0(sizeof(Gathered));
		group->spec = DatumGetJsonbPCopy(JsonbPGetDatum(spec));
		items_init(&group->items, &settings->spec);
	}
	add_to_group(group, key, &buffer.item);
	MemoryContextSwitchTo(outer);
	operation_end(&operation);
	PG_RETURN_POINTER(group);
}

static const text *
key_of(const Gathered *group, const PackItem *item)
{
	return (const text *) (group->keys + item->handle);
}

/* Shorter keys first, which puts whole numbers in their own order. */
static int
compare_keys(int32 left_index, int32 right_index, const void *context)
{
	const Gathered *group = context;
	const text *left = key_of(group, items_at(&group->items, left_index));
	const text *right = key_of(group, items_at(&group->items, right_index));

	if (VARSIZE(left) != VARSIZE(right))
		return VARSIZE(left) < VARSIZE(right) ? -1 : 1;
	return memcmp(VARDATA(left), VARDATA(right), VARSIZE(left) - VARHDRSZ);
}

/* A copy, since a window may go on adding to the group. */
static void
list_by_key(const Gathered *group, ItemList *items)
{
	int32 count = group->items.count;
	int32 *order = NEW_ARRAY(int32, count);

	for (int32 i = 0; i < count; i++)
		order[i] = i;
	sort_indexes(order, count, compare_keys, group);
	items_reserve(items, count);
	for (int32 i = 0; i < count; i++)
	{
		PackItem *item = items_append_copy(items, items_at(&group->items, order[i]));

		if (i > 0 && compare_keys(order[i - 1], order[i], group) == 0)
			report_duplicate_item(text_label(key_of(group, item)));
		item->arrival = i + 1;
		host_poll_every(i);
	}
	host_free(order);
}

static void
append_placements(RowArray *array, const PackCall *call, const Gathered *group,
				  const ItemList *items)
{
	MemoryContext scratch = (MemoryContext) arena_create();
	MemoryContext outer = MemoryContextSwitchTo(scratch);

	for (int32 i = 0; i < items->count; i++)
	{
		const PackItem *item = items_at(items, i);

		row_array_append(array,
						 make_placement(call->placement_type, &call->spec.settings,
										PRESENT(PointerGetDatum(key_of(group, item))), item));
		MemoryContextReset(scratch);
		operation_tick("writing the layout", i, items->count);
	}
	MemoryContextSwitchTo(outer);
}

static void
begin_layout(RowArray *placements, const PackCall *call, OfflineResult result)
{
	const Settings *settings = &call->spec.settings;
	NullableDatum fields[] = {PRESENT(settings_cost(settings, result.cost)),
							  PRESENT(settings_cost(settings, result.lower_bound)),
							  PRESENT(CStringGetTextDatum(result.algorithm)), ABSENT};

	row_array_init_in_row(placements, call->placement_type, call->layout_type, fields);
}

Datum
robustpack_pack_final(PG_FUNCTION_ARGS)
{
	const Gathered *group = (Gathered *) PG_GETARG_POINTER(0);
	PackCall *call = pack_call(fcinfo, -1, -1);
	const Spec *spec = &cached_settings(fcinfo, &call->spec, group->spec)->spec;
	MemoryContext scratch = (MemoryContext) arena_create();
	MemoryContext outer = MemoryContextSwitchTo(scratch);
	OfflineResult result;
	Operation operation;
	RowArray placements;
	ItemList items;

	operation_begin(&operation, NULL, scratch);
	items_init(&items, spec);
	list_by_key(group, &items);
	result = pack_items(spec, &items);

	MemoryContextSwitchTo(outer);
	begin_layout(&placements, call, result);
	MemoryContextSwitchTo(scratch);
	append_placements(&placements, call, group, &items);
	operation_end(&operation);
	MemoryContextSwitchTo(outer);
	MemoryContextDelete(scratch);
	return row_array_holder(&placements);
}

static NullableDatum
argument_of_row(WindowObject window, int argument, int32 row)
{
	NullableDatum datum;

	datum.value = WinGetFuncArgInPartition(window, argument, row, WINDOW_SEEK_HEAD, false,
										   &datum.isnull, NULL);
	return datum;
}

/* The server may free a row's arguments when it is asked for the next, so the spec is the cache's.
 */
static void
read_partition(WindowObject window, const PackCall *call, ItemList *items)
{
	for (int32 row = 0; row < items->count; row++)
	{
		const SizeFault *fault =
			size_read_datum(&call->spec.settings, &call->size_type, argument_of_row(window, 0, row),
							NULL, items_at(items, row));
		NullableDatum spec = argument_of_row(window, 1, row);

		if (fault)
			size_fail(fault, psprintf("%d", row + 1));
		check_same_spec(call->spec.json, spec_of_datum(spec));
		items_at(items, row)->arrival = row + 1;
		operation_tick("reading rows", row, items->count);
	}
}

/* The partition's memory holds the list, and its items right behind it. */
static const ItemList *
pack_partition(WindowObject window, const PackCall *call)
{
	const Spec *spec = &call->spec.settings.spec;
	int64 rows = WinGetPartitionRowCount(window);
	MemoryContext scratch = (MemoryContext) arena_create();
	MemoryContext outer = MemoryContextSwitchTo(scratch);
	Operation operation;
	ItemList items;
	ItemList *kept;

	operation_begin(&operation, NULL, scratch);
	items_init(&items, spec);
	if (sizeof(ItemList) + items.stride * (size_t) rows > MaxAllocSize)
		host_fail(FAIL_LIMIT, "The placements of a partition may take at most 1 GB.");
	items_reserve(&items, rows);
	items.count = (int32) rows;
	read_partition(window, call, &items);
	(void) pack_items(spec, &items);
	operation_end(&operation);

	kept = WinGetPartitionLocalMemory(window, sizeof(ItemList) + items.stride * (size_t) rows);
	*kept = items;
	kept->data = memcpy(kept + 1, items.data, items.stride * (size_t) rows);
	MemoryContextSwitchTo(outer);
	MemoryContextDelete(scratch);
	return kept;
}

Datum
robustpack_place(PG_FUNCTION_ARGS)
{
	WindowObject window = PG_WINDOW_OBJECT();
	PackCall *call = pack_call(fcinfo, -1, 0);
	int64 row = WinGetCurrentPosition(window);
	const ItemList *items;

	if (row == 0)
	{
		(void) cached_settings(fcinfo, &call->spec, spec_of_datum(argument_of_row(window, 1, 0)));
		items = pack_partition(window, call);
	}
	else
		items = WinGetPartitionLocalMemory(window, sizeof(ItemList));
	return make_placement(call->placement_type, &call->spec.settings, ABSENT,
						  items_at(items, (int32) row));
}
