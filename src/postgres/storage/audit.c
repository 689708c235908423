/*
 * audit.c
 *	  Finds what is wrong in a pool's placements and state, and says it in words.
 */
#include "postgres/storage/audit.h"

#include "packing/model/catalogue.h"
#include "packing/model/check.h"
#include "packing/util/id_map.h"
#include "postgres/storage/placements.h"
#include "postgres/storage/pools.h"

#define MAX_DETAIL 1024

typedef struct Audit
{
	Access *access;
	Datum pool;
	Findings *findings;
	ItemList items;
	ItemList waiting; /* join the items once those are checked */
	StoredPool *stored;
} Audit;

void
add_finding(Findings *findings, const char *problem, const char *format, ...)
{
	char detail[MAX_DETAIL];
	Datum values[2];
	bool nulls[2] = {false, false};
	va_list arguments;

	findings->count++;
	if (findings->result == NULL)
		return;
	va_start(arguments, format);
	(void) vsnprintf(detail, sizeof(detail), format, arguments);
	va_end(arguments);
	values[0] = CStringGetTextDatum(problem);
	values[1] = CStringGetTextDatum(detail);
	tuplestore_putvalues(findings->result->setResult, findings->result->setDesc, values, nulls);
	pfree(DatumGetPointer(values[0]));
	pfree(DatumGetPointer(values[1]));
}

const char *
describe_item(Access *access, Datum pool, Datum key)
{
	return psprintf("item %s%s", access_label(access, key), access_in_pool(access, pool));
}

static const char *
name_item(const Audit *audit, const PackItem *item)
{
	const Operation *operation = &audit->access->operation;

	return item ? operation->item_name(operation, item->handle) : NULL;
}

static void
report_fault(const Fault *fault, void *context)
{
	const Audit *audit = context;
	Findings *findings = audit->findings;
	MemoryContext outer = access_begin_row(audit->access);
	const char *bin = psprintf("%d%s", fault->bin, access_in_pool(audit->access, audit->pool));
	const char *item = name_item(audit, fault->item);
	const char *other = name_item(audit, fault->other);

	if (fault->kind == FAULT_BAD_BIN)
		add_finding(findings, "max_bins", "Item %s is in bin %s, which does not exist.", item, bin);
	else if (fault->kind == FAULT_OUTSIDE)
		add_finding(findings, "placement", "Item %s reaches out of bin %s.", item, bin);
	else if (fault->kind == FAULT_OVERFULL)
		add_finding(findings, "overfull", "Bin %s is overfull in dimension %d.", bin,
					fault->axis + 1);
	else if (fault->kind == FAULT_OVERWEIGHT)
		add_finding(findings, "overweight", "Bin %s holds more than max_weight.", bin);
	else if (fault->kind == FAULT_OVERLAP)
		add_finding(findings, "overlap", "Items %s and %s overlap in bin %s.", other, item, bin);
	else
		add_finding(findings, "apart", "Items %s and %s must be apart, but share bin %s.", other,
					item, bin);
	access_end_row(audit->access, outer);
}

/* All items of a bin name one type, and no type has more bins than exist. Counts the faults. */
static int64
check_types(const Audit *audit)
{
	const Spec *spec = audit->access->spec;
	const char *in_pool = access_in_pool(audit->access, audit->pool);
	int32 *bins_of_type = NEW_ZEROED(int32, spec->type_count);
	IdMap type_of_bin = id_map_create(); /* plus one, or -1 once it is reported */
	int64 before = audit->findings->count;

	for (int32 i = 0; i < audit->items.count; i++)
	{
		const PackItem *item = items_at(&audit->items, i);
		IdSlot *slot = id_map_enter(&type_of_bin, item->bin);

		host_poll_every(i);
		if (slot->number == 0)
		{
			slot->number = item->bin_type + 1;
			bins_of_type[item->bin_type]++;
		}
		if (slot->number > 0 && slot->number != item->bin_type + 1)
		{
			add_finding(audit->findings, "type", "The items of bin %d%s name different types.",
						item->bin, in_pool);
			slot->number = -1;
		}
	}
	for (int32 type = 0; type < spec->type_count; type++)
		if (bins_of_type[type] > spec->types[type].count)
			add_finding(audit->findings, "type",
						"%d bins of type \"%s\" are in use%s, but its count is %d.",
						bins_of_type[type], text_label(cstring_to_text(spec->types[type].name)),
						in_pool, spec->types[type].count);
	return audit->findings->count - before;
}

/* Returns how many it had to leave out. */
static int64
read_placements(Audit *audit)
{
	static const char *const faults[] = {
		[PLACEMENT_ASTRAY] = "is not a place inside a bin",
		[PLACEMENT_TOO_LARGE] = "is too large for any bin",
		[PLACEMENT_UNREADABLE] = "has no valid size",
	};
	Access *access = audit->access;
	Cursor *cursor = access_seek_pool(access, TABLE_PLACEMENTS, audit->pool);
	int64 done = 0;

	for (; cursor_fetch(cursor); done++)
	{
		ItemBuffer buffer;
		PlacementState state = placement_decode(access, cursor->row, &buffer.item);

		if (state == PLACEMENT_SOUND)
			(void) items_append_copy(buffer.item.bin != 0 ? &audit->items : &audit->waiting,
									 &buffer.item);
		else
			add_finding(audit->findings, "placement", "The placement of %s %s.",
						describe_item(access, audit->pool, placement_key(access, cursor->row)),
						faults[state]);
		operation_tick("reading items", done, 0);
	}
	return done - audit->items.count - audit->waiting.count;
}

static void
report_state(const char *sentence, void *context)
{
	const Audit *audit = context;

	add_finding(audit->findings, "state", "The state%s is wrong: %s",
				access_in_pool(audit->access, audit->pool), sentence);
}

static void
check_state(void *context)
{
	Audit *audit = context;
	Access *access = audit->access;
	PoolStatus status;
	Pool *core;

	if (audit->stored == NULL)
		audit->stored = stored_pool_find(access, audit->pool);
	core = stored_pool_open(access, audit->stored);
	status = pool_status(core);
	if (!pool_row_agrees(access, pool_row_find(access, audit->pool), &status))
		report_state("The counters in the pool's row differ from it.", audit);
	pool_audit(core, &audit->items, report_state, audit);
}

void
audit_pool(Access *access, Datum pool, Findings *findings)
{
	Arena *scratch = arena_create();
	Arena *outer = arena_switch(scratch);
	Audit audit = {.access = access, .pool = pool, .findings = findings};
	int64 faults;

	if (access->operation.writing)
	{
		audit.stored = stored_pool_lock(access, pool);
		stored_pool_close(access, audit.stored);
	}
	items_init(&audit.items, access->spec);
	items_init(&audit.waiting, access->spec);
	faults = read_placements(&audit);
	faults += check_items(access->spec, &audit.items, report_fault, &audit);
	if (catalogue_has_types(access->spec))
		faults += check_types(&audit);
	for (int32 i = 0; i < audit.waiting.count; i++)
		(void) items_append_copy(&audit.items, items_at(&audit.waiting, i));

	if (faults == 0)
	{
		const char *damage = operation_catch_damage(check_state, &audit);

		if (damage)
			report_state(damage, &audit);
	}
	if (audit.stored)
		stored_pool_close(access, audit.stored);
	(void) arena_switch(outer);
	arena_delete(scratch);
}
