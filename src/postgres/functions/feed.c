/*
 * feed.c
 *	  Feeding a packing that has no item table: add_item(), remove_item() and apply().
 */
#include "postgres/functions/summary.h"

#include "catalog/pg_type.h"
#include "utils/array.h"

#include "postgres/storage/placement_write.h"
#include "postgres/pools/step.h"

PG_FUNCTION_INFO_V1(robustpack_add_item);
PG_FUNCTION_INFO_V1(robustpack_remove_item);
PG_FUNCTION_INFO_V1(robustpack_apply);

static const SizeType numeric_array = {NUMERICARRAYOID, NUMERICOID, true};

static StoredPool *
begin_feeding(Access *access, FunctionCallInfo fcinfo, Right right)
{
	StoredPool *pool;

	begin_write(access, packing_argument(fcinfo), right, WRITE_POOLS);
	if (OidIsValid(access->packing->entry.items))
		ereport(ERROR, errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
				errmsg("%s is fed by its item table", operation_subject()),
				errhint("Insert into and delete from that table instead."));
	access->keys_are_callers = true;
	pool = stored_pool_lock(access, ONLY_POOL);
	(void) stored_pool_open(access, pool);
	return pool;
}

static Datum
key_of(NullableDatum item)
{
	if (item.isnull)
		report_null_item();
	return PointerGetDatum(DatumGetTextPP(item.value));
}

/* Returns the item as it was placed. */
static const PackItem *
arrive(Access *access, StoredPool *pool, Datum key, NullableDatum size)
{
	ItemBuffer buffer;
	const SizeFault *fault =
		size_read_datum(access->settings, &numeric_array, size, NULL, &buffer.item);
	Step step;

	if (fault)
		size_fail(fault, access_label(access, key));
	if (placement_find(access, ONLY_POOL, key))
		report_duplicate_item(access_label(access, key));
	step_begin(&step, access, pool);
	step_add(&step, key, &buffer.item);
	if (item_exceeds_ticks(access->spec, &buffer.item))
		step_keep_size(&step, NULL, key, size.value);
	step_run(&step, !access->spec->deferred);
	return items_at(&step.arrivals, 0);
}

static bool
depart(Access *access, StoredPool *pool, Datum key)
{
	TupleTableSlot *placement = placement_find(access, ONLY_POOL, key);
	Step step;

	if (placement == NULL)
		return false;
	step_begin(&step, access, pool);
	step_remove(&step, placement);
	step_run(&step, !access->spec->deferred);
	return true;
}

/* Under "partial" the row has the last word, since the item may be too large for its ticks. */
static Datum
placement_of_arrival(Access *access, TupleDesc type, Datum key, const PackItem *item)
{
	const Table *placements = access_table(access, TABLE_PLACEMENTS);
	TupleTableSlot *row = access->spec->partial ? placement_find(access, ONLY_POOL, key) : NULL;
	Place place;

	MemoryContextSwitchTo(access->outer);
	if (row == NULL)
		return make_placement(type, access->settings, PRESENT(key), item);
	place = place_of_row(access, row);
	return make_row(type, (const NullableDatum[]){PRESENT(key), place.bin, place.origin,
												  row_field(placements, row, PLACEMENT_EXTENT)});
}

Datum
robustpack_add_item(PG_FUNCTION_ARGS)
{
	Access access;
	StoredPool *pool = begin_feeding(&access, fcinfo, RIGHT_ADD);
	Datum key = key_of(fcinfo->args[1]);
	const PackItem *item = arrive(&access, pool, key, fcinfo->args[2]);
	Datum placement;

	stored_pool_save(&access, pool);
	placement = placement_of_arrival(&access, result_type(fcinfo, "placement"), key, item);
	access_end(&access);
	return placement;
}

Datum
robustpack_remove_item(PG_FUNCTION_ARGS)
{
	Access access;
	StoredPool *pool = begin_feeding(&access, fcinfo, RIGHT_REMOVE);
	bool found = depart(&access, pool, key_of(fcinfo->args[1]));

	stored_pool_save(&access, pool);
	access_end(&access);
	PG_RETURN_BOOL(found);
}

static void
apply_change(Access *access, StoredPool *pool, NullableDatum change)
{
	NullableDatum item = change.isnull ? ABSENT : field_of(change.value, 1);
	NullableDatum size = change.isnull ? ABSENT : field_of(change.value, 2);

	if (size.isnull)
		(void) depart(access, pool, key_of(item));
	else
		(void) arrive(access, pool, key_of(item), size);
}

static void
apply_changes(Access *access, StoredPool *pool, ArrayType *changes, Summary *summary)
{
	ArrayIterator iterator = array_create_iterator(changes, 0, NULL);
	int count = ArrayGetNItems(ARR_NDIM(changes), ARR_DIMS(changes));
	MemoryContext scratch = (MemoryContext) arena_create();
	MemoryContext outer = MemoryContextSwitchTo(scratch);
	NullableDatum change;

	while (array_iterate(iterator, &change.value, &change.isnull))
	{
		apply_change(access, pool, change);
		MemoryContextReset(scratch);
		operation_tick("applying changes", summary->events, count);
		summary_count_event(summary, access->settings, pool_status(pool->core));
	}
	MemoryContextSwitchTo(outer);
}

Datum
robustpack_apply(PG_FUNCTION_ARGS)
{
	ArrayType *changes = PG_ARGISNULL(1) ? NULL : PG_GETARG_ARRAYTYPE_P(1);
	Access access;
	StoredPool *pool = begin_feeding(&access, fcinfo, RIGHT_ADD);
	const Settings *settings = access.settings;
	Summary summary;
	Datum cost;

	require_right(&access.packing->entry, RIGHT_REMOVE);
	summary_begin(&summary, pool_status(pool->core));
	if (changes)
		apply_changes(&access, pool, changes, &summary);
	stored_pool_save(&access, pool);
	MemoryContextSwitchTo(access.outer);
	cost = pool_exact_cost(settings, pool->core);
	access_end(&access);
	return summary_row(&summary, settings, cost, result_type(fcinfo, "summary"));
}
