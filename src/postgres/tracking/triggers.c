/*
 * triggers.c
 *	  Creating, finding and dropping the triggers that feed a packing.
 */
#include "postgres/tracking/triggers.h"

#include "access/table.h"
#include "access/xact.h"
#include "catalog/dependency.h"
#include "catalog/pg_inherits.h"
#include "catalog/pg_trigger.h"
#include "commands/trigger.h"
#include "miscadmin.h"
#include "storage/lmgr.h"
#include "utils/fmgroids.h"
#include "utils/lsyscache.h"

#include "postgres/tables/statement.h"

/* The kinds of table that get a trigger. */
#define ON_PLAIN 1
#define ON_ROOT 2
#define ON_PARTITION 4

#define EVERY_WRITE (TRIGGER_TYPE_INSERT | TRIGGER_TYPE_UPDATE | TRIGGER_TYPE_DELETE)

typedef struct TriggerKind
{
	const char *suffix;
	int tables;
	int type;
	const char *event;
	const char *manner;
} TriggerKind;

/*
 * Transition tables miss the rows that a MERGE moves between partitions, and a
 * partition does not inherit them, so a partitioned table has a row trigger.
 */
static const TriggerKind kinds[] = {
	{"before", ON_PLAIN | ON_ROOT | ON_PARTITION,
	 TRIGGER_TYPE_BEFORE | EVERY_WRITE | TRIGGER_TYPE_TRUNCATE,
	 "BEFORE INSERT OR UPDATE OR DELETE OR TRUNCATE", ""},
	{"insert", ON_PLAIN, TRIGGER_TYPE_INSERT, "AFTER INSERT", "REFERENCING NEW TABLE AS new_rows"},
	{"update", ON_PLAIN, TRIGGER_TYPE_UPDATE, "AFTER UPDATE",
	 "REFERENCING OLD TABLE AS old_rows NEW TABLE AS new_rows"},
	{"delete", ON_PLAIN, TRIGGER_TYPE_DELETE, "AFTER DELETE", "REFERENCING OLD TABLE AS old_rows"},
	{"truncate", ON_PLAIN, TRIGGER_TYPE_TRUNCATE, "AFTER TRUNCATE", ""},
	{"rows", ON_ROOT, TRIGGER_TYPE_ROW | EVERY_WRITE, "AFTER INSERT OR UPDATE OR DELETE",
	 "FOR EACH ROW"},
	{"after", ON_ROOT | ON_PARTITION, EVERY_WRITE | TRIGGER_TYPE_TRUNCATE,
	 "AFTER INSERT OR UPDATE OR DELETE OR TRUNCATE", ""},
};

/* It never fires. While it lists them, the server lets nobody drop or retype the columns. */
#define GUARD_TYPE (TRIGGER_TYPE_BEFORE | TRIGGER_TYPE_UPDATE)

static const Trigger *
find_trigger(const Packing *packing, Relation table, int type)
{
	for (int i = 0; table->trigdesc && i < table->trigdesc->numtriggers; i++)
	{
		const Trigger *trigger = &table->trigdesc->triggers[i];

		if (trigger->tgtype == type && trigger->tgfoid == packing->tracking_function &&
			trigger->tgnargs == 1 && strcmp(trigger->tgargs[0], packing->entry.name) == 0 &&
			(type == GUARD_TYPE || (trigger->tgnattr == 0 && trigger->tgqual == NULL)))
			return trigger;
	}
	return NULL;
}

bool
triggers_read_columns(const Packing *packing, Relation items, ItemColumns *columns)
{
	const Trigger *guard = find_trigger(packing, items, GUARD_TYPE);

	columns->count = packing->entry.role_count;
	if (guard == NULL || columns->count <= ROLE_SIZE)
		return false;
	for (int role = 0; role < columns->count; role++)
	{
		int place = packing->entry.place[role];
		bool optional = role != ROLE_KEY && role < ROLE_SIZE;

		if (place < (optional ? 0 : 1) || place > guard->tgnattr)
			return false;
		columns->number[role] = place > 0 ? guard->tgattr[place - 1] : 0;
		if (columns->number[role] < 0)
			return false;
	}
	return true;
}

static int
kind_of_table(const Packing *packing, Relation table)
{
	if (RelationGetRelid(table) != packing->entry.items)
		return ON_PARTITION;
	return table->rd_rel->relkind == RELKIND_PARTITIONED_TABLE ? ON_ROOT : ON_PLAIN;
}

static void
create_trigger(const Packing *packing, Oid table, const char *suffix, const char *event,
			   const char *manner)
{
	const char *name = packing->entry.name;
	const char *schema = get_namespace_name(get_func_namespace(packing->tracking_function));

	statement_run("CREATE TRIGGER %s %s ON %s %s EXECUTE FUNCTION %s(%s)",
				  quote_identifier(psprintf("%s_rp_%s", name, suffix)), event,
				  qualified_name(table), manner, quote_qualified_identifier(schema, "track"),
				  quote_literal_cstr(name));
}

static void
create_missing_triggers(const Packing *packing, const List *tables)
{
	ListCell *cell;

	foreach (cell, tables)
		for (size_t i = 0; i < lengthof(kinds); i++)
		{
			Relation table = try_table_open(lfirst_oid(cell), AccessShareLock);
			bool missing = table && (kinds[i].tables & kind_of_table(packing, table)) &&
						   !find_trigger(packing, table, kinds[i].type);

			if (table)
				table_close(table, AccessShareLock);
			if (missing)
				create_trigger(packing, lfirst_oid(cell), kinds[i].suffix, kinds[i].event,
							   kinds[i].manner);
		}
}

void
triggers_create(Packing *packing, const ItemColumns *columns)
{
	Registration *entry = &packing->entry;
	StringInfoData event;
	int16 listed = 0;

	initStringInfo(&event);
	entry->role_count = columns->count;
	for (int role = 0; role < columns->count; role++)
	{
		AttrNumber column = columns->number[role];
		int first = 0;

		while (columns->number[first] != column)
			first++;
		if (column == 0 || first < role)
		{
			entry->place[role] = column == 0 ? 0 : entry->place[first];
			continue;
		}
		appendStringInfo(&event, "%s%s", listed > 0 ? ", " : "BEFORE UPDATE OF ",
						 quote_identifier(get_attname(entry->items, column, false)));
		entry->place[role] = ++listed;
	}
	create_trigger(packing, entry->items, "columns", event.data, "WHEN (false)");
	create_missing_triggers(packing, find_all_inheritors(entry->items, NoLock, NULL));
}

static bool
names_packing(Relation catalog, HeapTuple trigger, const char *packing)
{
	bool null;
	Datum stored = heap_getattr(trigger, Anum_pg_trigger_tgargs, RelationGetDescr(catalog), &null);
	const bytea *arguments = DatumGetByteaPP(stored);

	return VARSIZE_ANY_EXHDR(arguments) == strlen(packing) + 1 &&
		   strcmp(VARDATA_ANY(arguments), packing) == 0;
}

/* The packing's triggers, as copies of their rows, but for those that partitions inherit. */
static List *
list_triggers(const char *packing)
{
	Relation catalog = table_open(TriggerRelationId, AccessShareLock);
	List *found = NIL;
	ScanKeyData function;
	SysScanDesc scan;
	HeapTuple row;

	ScanKeyInit(&function, Anum_pg_trigger_tgfoid, BTEqualStrategyNumber, F_OIDEQ,
				ObjectIdGetDatum(tracking_function()));
	scan = systable_beginscan(catalog, InvalidOid, false, NULL, 1, &function);
	while ((row = systable_getnext(scan)) != NULL)
		if (!OidIsValid(((Form_pg_trigger) GETSTRUCT(row))->tgparentid) &&
			names_packing(catalog, row, packing))
			found = lappend(found, GETSTRUCT(heap_copytuple(row)));
	systable_endscan(scan);
	table_close(catalog, AccessShareLock);
	return found;
}

static int
drop_triggers(const char *packing, const List *spared_tables, bool only_own)
{
	int dropped = 0;
	ListCell *cell;

	foreach (cell, list_triggers(packing))
	{
		Form_pg_trigger trigger = lfirst(cell);
		ObjectAddress address = {TriggerRelationId, trigger->oid, 0};

		if (list_member_oid(spared_tables, trigger->tgrelid) ||
			(only_own && !owns_relation(trigger->tgrelid, GetUserId())))
			continue;
		LockRelationOid(trigger->tgrelid, AccessExclusiveLock);
		if (get_trigger_oid(trigger->tgrelid, NameStr(trigger->tgname), true) != trigger->oid)
			continue;
		performDeletion(&address, DROP_RESTRICT, PERFORM_DELETION_INTERNAL);
		dropped++;
	}
	CommandCounterIncrement();
	return dropped;
}

int
triggers_drop(const char *packing, bool only_own)
{
	return drop_triggers(packing, NIL, only_own);
}

void
triggers_follow_partitions(const Packing *packing)
{
	List *tables = find_all_inheritors(packing->entry.items, NoLock, NULL);

	(void) drop_triggers(packing->entry.name, tables, true);
	create_missing_triggers(packing, tables);
}

static const char *
find_fault_on(const Packing *packing, Relation table, TriggerFault fault)
{
	int kind = kind_of_table(packing, table);
	const char *name = RelationGetRelationName(table);

	if (fault == TRIGGER_IS_MISSING && kind != ON_PARTITION &&
		!find_trigger(packing, table, GUARD_TYPE))
		return psprintf("Table \"%s\" lacks its trigger \"%s_rp_columns\".", name,
						packing->entry.name);
	for (size_t i = 0; i < lengthof(kinds); i++)
	{
		const Trigger *trigger = find_trigger(packing, table, kinds[i].type);

		if (fault == TRIGGER_IS_MISSING && trigger == NULL && (kinds[i].tables & kind))
			return psprintf("Table \"%s\" lacks its trigger \"%s_rp_%s\".", name,
							packing->entry.name, kinds[i].suffix);
		if (fault == TRIGGER_IS_OFF && trigger && trigger->tgenabled != TRIGGER_FIRES_ON_ORIGIN &&
			trigger->tgenabled != TRIGGER_FIRES_ALWAYS)
			return psprintf("Trigger \"%s\" on table \"%s\" is disabled.", trigger->tgname, name);
	}
	return NULL;
}

const char *
triggers_find_fault(const Packing *packing, TriggerFault fault)
{
	const char *sentence = NULL;
	ListCell *cell;

	foreach (cell, find_all_inheritors(packing->entry.items, NoLock, NULL))
	{
		Relation table = sentence ? NULL : try_table_open(lfirst_oid(cell), AccessShareLock);

		if (table == NULL)
			continue;
		sentence = find_fault_on(packing, table, fault);
		table_close(table, AccessShareLock);
	}
	return sentence;
}
