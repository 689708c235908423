/*
 * alter.c
 *	  alter_packing(), set_options() and resync(), which all rebuild pools from their placements.
 */
#include "postgres/functions/call.h"

#include "postgres/storage/audit.h"
#include "postgres/storage/outcome.h"
#include "postgres/storage/placements.h"
#include "postgres/storage/pools.h"
#include "postgres/tracking/reconcile.h"

PG_FUNCTION_INFO_V1(robustpack_alter_packing);
PG_FUNCTION_INFO_V1(robustpack_set_options);
PG_FUNCTION_INFO_V1(robustpack_resync);

typedef enum Purpose
{
	TO_ALTER,
	TO_MEND
} Purpose;

/* A tracked item whose placement is deleted here arrives again from its row. */
static void
deal_with_unusable(Access *access, Purpose purpose, TupleTableSlot *row, PackItem *item,
				   PlacementState state)
{
	const char *label = access_label(access, placement_key(access, row));

	if (purpose == TO_ALTER && state == PLACEMENT_TOO_LARGE)
		size_fail(size_check_fit(access->settings, item), label);
	if (purpose == TO_ALTER)
		placement_load(access, row, item);
	if (!OidIsValid(access->packing->entry.items))
		ereport(WARNING, errmsg("removed item %s from %s", label, operation_subject()),
				errdetail("Its placement had no size that fits in a bin."));
	placement_delete(access, item->handle);
}

static void
read_usable_items(Access *access, Datum pool, Purpose purpose, ItemList *items)
{
	Cursor *cursor = access_seek_pool(access, TABLE_PLACEMENTS, pool);

	for (int64 done = 0; cursor_fetch(cursor); done++)
	{
		ItemBuffer buffer;
		PlacementState state = placement_decode(access, cursor->row, &buffer.item);

		/* It has no place to be pinned to. The row will pin it again. */
		if (state == PLACEMENT_ASTRAY && purpose == TO_MEND)
			buffer.item.pinned = false;
		if (state == PLACEMENT_SOUND || state == PLACEMENT_ASTRAY)
			(void) items_append_copy(items, &buffer.item);
		else
			deal_with_unusable(access, purpose, cursor->row, &buffer.item, state);
		operation_tick("reading items", done, 0);
	}
	access_settle(access);
}

static void
rebuild_pool(Access *access, Datum value, Purpose purpose)
{
	StoredPool *pool = stored_pool_lock(access, value);
	Outcome outcome;
	ItemList items;
	Pool *core;

	items_init(&items, access->spec);
	read_usable_items(access, value, purpose, &items);
	core = stored_pool_rebuild(access, pool, &items, &outcome);
	outcome_write(access, pool_value(pool), pool_status(core).step, &outcome, NULL);
	stored_pool_save(access, pool);
	stored_pool_close(access, pool);
}

static void
rebuild(const char *name, Purpose purpose)
{
	MemoryContext scratch;
	Access access;
	PoolList list;

	access_write(&access, name, RIGHT_OWN, WRITE_EVERYTHING);
	list = pools_list(&access, POOLS_MENTIONED);
	scratch = (MemoryContext) arena_create();
	MemoryContextSwitchTo(scratch);
	for (int i = 0; i < list.count; i++)
	{
		Findings findings = {0};

		if (purpose == TO_MEND)
			audit_pool(&access, list.pools[i], &findings);
		if (purpose == TO_ALTER || findings.count > 0)
			rebuild_pool(&access, list.pools[i], purpose);
		MemoryContextReset(scratch);
	}
	if (OidIsValid(access.packing->entry.items))
		reconcile_everything(&access, FOLLOW_POOL_CHANGES);
	access_end(&access);
}

static void __attribute__((noreturn)) refuse_change(int sqlstate, const char *detail)
{
	ereport(ERROR, errcode(sqlstate), errmsg("cannot alter %s in that way", operation_subject()),
			errdetail("%s", detail), errhint("Drop the packing and create it again."));
	pg_unreachable();
}

static void
check_change(Access *access, const Settings *settings)
{
	const Spec *old = access->spec;
	const Spec *new = &settings->spec;

	if (new->problem != old->problem || new->dims != old->dims ||
		settings->size_numbers != access->settings->size_numbers)
		refuse_change(ERRCODE_INVALID_PARAMETER_VALUE,
					  "The problem and the numbers that make up a size must stay as they are.");
	if (spec_turns(new) < spec_turns(old) && access_has_rows(access, TABLE_PLACEMENTS))
		refuse_change(ERRCODE_FEATURE_NOT_SUPPORTED,
					  "Items may have been turned in a way that the new spec forbids.");
}

/* Ends the access, since the rebuild needs one that has the new spec. */
static void
replace_spec(Access *access, const char *name, Settings *settings)
{
	Registration entry = access->packing->entry;

	refuse_types_and_partial(settings, "a stored packing");
	check_change(access, settings);
	entry.spec = settings_to_json(settings);
	registry_update(&entry);
	access_end(access);
	rebuild(name, TO_ALTER);
}

Datum
robustpack_alter_packing(PG_FUNCTION_ARGS)
{
	const char *name = packing_argument(fcinfo);
	Settings settings;
	Access access;

	settings_from_json(&settings, spec_of_datum(fcinfo->args[1]));
	access_write(&access, name, RIGHT_OWN, WRITE_EVERYTHING);
	replace_spec(&access, name, &settings);
	PG_RETURN_VOID();
}

/* The old spec is read under the lock, so that two calls at once keep each other's keys. */
Datum
robustpack_set_options(PG_FUNCTION_ARGS)
{
	const char *name = packing_argument(fcinfo);
	Jsonb *keys = DatumGetJsonbP(required_argument(fcinfo, 1, "options"));
	Settings settings;
	Access access;

	access_write(&access, name, RIGHT_OWN, WRITE_EVERYTHING);
	settings_from_json(&settings, spec_with_keys(access.packing->entry.spec, keys));
	replace_spec(&access, name, &settings);
	PG_RETURN_VOID();
}

Datum
robustpack_resync(PG_FUNCTION_ARGS)
{
	rebuild(packing_argument(fcinfo), TO_MEND);
	PG_RETURN_VOID();
}
