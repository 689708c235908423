/*
 * trigger_list.c
 *	  Scans pg_trigger.
 */
#include "postgres/tables/trigger_list.h"

#include "access/table.h"
#include "access/xact.h"
#include "catalog/dependency.h"
#include "commands/trigger.h"
#include "storage/lmgr.h"
#include "utils/builtins.h"
#include "utils/fmgroids.h"

/* The arguments are stored one after the other, each with its closing zero. */
static char **
split_arguments(Datum stored, int count)
{
	char *next = VARDATA(DatumGetByteaPCopy(stored));
	char **arguments = palloc(sizeof(char *) * (size_t) count);

	for (int i = 0; i < count; i++, next += strlen(next) + 1)
		arguments[i] = next;
	return arguments;
}

static Trigger *
read_trigger(Relation catalog, HeapTuple row)
{
	const FormData_pg_trigger *form = (Form_pg_trigger) GETSTRUCT(row);
	Trigger *trigger = palloc(sizeof(Trigger));
	bool null;
	Datum arguments = heap_getattr(row, Anum_pg_trigger_tgargs, RelationGetDescr(catalog), &null);
	Datum condition = heap_getattr(row, Anum_pg_trigger_tgqual, RelationGetDescr(catalog), &null);

	*trigger = (Trigger){
		.tgoid = form->oid,
		.tgname = pstrdup(NameStr(form->tgname)),
		.tgfoid = form->tgfoid,
		.tgtype = form->tgtype,
		.tgenabled = form->tgenabled,
		.tgisclone = OidIsValid(form->tgparentid),
		.tgnargs = form->tgnargs,
		.tgargs = split_arguments(arguments, form->tgnargs),
		.tgnattr = (int16) form->tgattr.dim1,
		.tgqual = null ? NULL : TextDatumGetCString(condition),
	};
	return trigger;
}

List *
triggers_with_function(Oid relid, Oid function)
{
	Relation catalog = table_open(TriggerRelationId, AccessShareLock);
	List *found = NIL;
	ScanKeyData key;
	SysScanDesc scan;
	HeapTuple row;

	ScanKeyInit(&key, Anum_pg_trigger_tgrelid, BTEqualStrategyNumber, F_OIDEQ,
				ObjectIdGetDatum(relid));
	scan = systable_beginscan(catalog, TriggerRelidNameIndexId, true, NULL, 1, &key);
	while ((row = systable_getnext(scan)) != NULL)
		if (((Form_pg_trigger) GETSTRUCT(row))->tgfoid == function)
			found = lappend(found, read_trigger(catalog, row));
	systable_endscan(scan);
	table_close(catalog, AccessShareLock);
	return found;
}

List *
relations_with_trigger_function(Oid function)
{
	Relation catalog = table_open(TriggerRelationId, AccessShareLock);
	List *found = NIL;
	ScanKeyData key;
	SysScanDesc scan;
	HeapTuple row;

	ScanKeyInit(&key, Anum_pg_trigger_tgfoid, BTEqualStrategyNumber, F_OIDEQ,
				ObjectIdGetDatum(function));
	scan = systable_beginscan(catalog, InvalidOid, false, NULL, 1, &key);
	while ((row = systable_getnext(scan)) != NULL)
		found = lappend_oid(found, ((Form_pg_trigger) GETSTRUCT(row))->tgrelid);
	systable_endscan(scan);
	table_close(catalog, AccessShareLock);
	list_sort(found, list_oid_cmp);
	list_deduplicate_oid(found);
	return found;
}

bool
trigger_names_packing(const Trigger *trigger, const char *packing)
{
	return trigger->tgnargs > 0 && strcmp(trigger->tgargs[0], packing) == 0;
}

bool
trigger_is_unconditional(const Trigger *trigger)
{
	return trigger->tgnattr == 0 && trigger->tgqual == NULL;
}

bool
trigger_is_enabled(const Trigger *trigger)
{
	return trigger->tgenabled == TRIGGER_FIRES_ON_ORIGIN ||
		   trigger->tgenabled == TRIGGER_FIRES_ALWAYS;
}

bool
trigger_drop(Oid relid, const Trigger *trigger)
{
	LockRelationOid(relid, AccessExclusiveLock);
	if (get_trigger_oid(relid, trigger->tgname, true) != trigger->tgoid)
		return false;
	performDeletion(&(ObjectAddress){TriggerRelationId, trigger->tgoid, 0}, DROP_RESTRICT,
					PERFORM_DELETION_INTERNAL);
	CommandCounterIncrement();
	return true;
}
