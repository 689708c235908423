/*
 * registry.c
 *	  Reading and writing the list of packings.
 */
#include "postgres/storage/registry.h"

#include "access/xact.h"
#include "catalog/namespace.h"
#include "catalog/pg_type.h"
#include "commands/trigger.h"
#include "common/hashfn.h"
#include "miscadmin.h"
#include "storage/lmgr.h"
#include "utils/array.h"
#include "utils/builtins.h"
#include "utils/guc.h"
#include "utils/inval.h"
#include "utils/lsyscache.h"
#include "utils/snapmgr.h"

#include "postgres/tables/table.h"

PG_FUNCTION_INFO_V1(robustpack_check_registry);

enum
{
	ENTRY_NAME,
	ENTRY_FORMAT,
	ENTRY_SPEC,
	ENTRY_ITEMS,
	ENTRY_COLUMNS,
	ENTRY_RELATIONS,
	ENTRY_FIELDS = ENTRY_RELATIONS + RELATION_KINDS
};

static const Field entry_fields[ENTRY_FIELDS] = {
	{"name", TEXTOID},			 {"format", INT4OID},		{"spec", JSONBOID},
	{"items", REGCLASSOID},		 {"columns", INT2ARRAYOID}, {"placements", REGCLASSOID},
	{"migrations", REGCLASSOID}, {"repacks", REGCLASSOID},	{"pools", REGCLASSOID},
	{"space", REGCLASSOID},		 {"bins", REGCLASSOID},
};

static void
attach_registry(Table *registry, LOCKMODE lock)
{
	table_attach(registry, registry_table(), lock, entry_fields, ENTRY_FIELDS);
}

/* A list that makes no sense is read as empty, which the first use of it then reports. */
static void
read_places(Registration *registration, NullableDatum array)
{
	Datum *places;
	bool *nulls;
	int count = 0;

	if (!array.isnull)
		deconstruct_array(DatumGetArrayTypeP(array.value), INT2OID, sizeof(int16), true,
						  TYPALIGN_SHORT, &places, &nulls, &count);
	registration->role_count = count <= MAX_ROLES ? count : 0;
	for (int i = 0; i < registration->role_count; i++)
		registration->place[i] = nulls[i] ? 0 : DatumGetInt16(places[i]);
}

static Registration *
read_registration(const Table *registry, TupleTableSlot *row)
{
	Registration *registration = palloc0(sizeof(Registration));
	NullableDatum items = row_field(registry, row, ENTRY_ITEMS);

	registration->name = TextDatumGetCString(row_required(registry, row, ENTRY_NAME));
	registration->format = DatumGetInt32(row_required(registry, row, ENTRY_FORMAT));
	registration->spec = DatumGetJsonbPCopy(row_required(registry, row, ENTRY_SPEC));
	registration->items = items.isnull ? InvalidOid : DatumGetObjectId(items.value);
	for (int kind = 0; kind < RELATION_KINDS; kind++)
		registration->relation[kind] =
			DatumGetObjectId(row_required(registry, row, ENTRY_RELATIONS + kind));
	if (OidIsValid(registration->items))
		read_places(registration, row_field(registry, row, ENTRY_COLUMNS));
	registration->row = row->tts_tid;
	return registration;
}

/* All registrations, or those of one name. */
static List *
read_registry(const char *name, Snapshot snapshot)
{
	List *found = NIL;
	Table registry;
	Cursor cursor;

	attach_registry(&registry, AccessShareLock);
	snapshot = RegisterSnapshot(snapshot ? snapshot : GetLatestSnapshot());
	if (name)
	{
		Datum key = CStringGetTextDatum(name);

		cursor_open_index(&cursor, registry.relation,
						  table_index(&registry, (const int[]){ENTRY_NAME, -1}), snapshot, 1,
						  false);
		cursor_seek(&cursor, &key);
	}
	else
		cursor_open_table(&cursor, registry.relation, snapshot);
	while (cursor_fetch(&cursor))
		found = lappend(found, read_registration(&registry, cursor.row));
	cursor_close(&cursor);
	UnregisterSnapshot(snapshot);
	table_detach(&registry, AccessShareLock);
	return found;
}

Registration *
registry_find(const char *name, Snapshot snapshot)
{
	List *found = read_registry(name, snapshot);

	return found ? linitial(found) : NULL;
}

static int
compare_names(const ListCell *left, const ListCell *right)
{
	return strcmp(((const Registration *) lfirst(left))->name,
				  ((const Registration *) lfirst(right))->name);
}

List *
registry_list(Snapshot snapshot)
{
	List *all = read_registry(NULL, snapshot);

	list_sort(all, compare_names);
	return all;
}

void
report_unknown_packing(const char *name)
{
	ereport(ERROR, errcode(ERRCODE_UNDEFINED_OBJECT), errmsg("packing \"%s\" does not exist", name),
			errhint("The table robustpack.packings lists those that do."));
	pg_unreachable();
}

void
registry_lock_name(const char *name)
{
	LockDatabaseObject(registry_table(), hash_bytes((const uint8 *) name, (int) strlen(name)), 0,
					   ExclusiveLock);
}

static void
write_registration(const Registration *registration, CmdType command)
{
	NullableDatum fields[ENTRY_FIELDS] = {
		[ENTRY_NAME] = PRESENT(CStringGetTextDatum(registration->name)),
		[ENTRY_FORMAT] = PRESENT(Int32GetDatum(registration->format)),
		[ENTRY_SPEC] = PRESENT(JsonbPGetDatum(registration->spec)),
		[ENTRY_ITEMS] = ABSENT,
		[ENTRY_COLUMNS] = ABSENT,
	};
	Datum places[MAX_ROLES];
	Table registry;

	for (int i = 0; i < registration->role_count; i++)
		places[i] = Int16GetDatum(registration->place[i]);
	if (OidIsValid(registration->items))
	{
		fields[ENTRY_ITEMS] = PRESENT(ObjectIdGetDatum(registration->items));
		fields[ENTRY_COLUMNS] = PRESENT(PointerGetDatum(construct_array(
			places, registration->role_count, INT2OID, sizeof(int16), true, TYPALIGN_SHORT)));
	}
	for (int kind = 0; kind < RELATION_KINDS; kind++)
		fields[ENTRY_RELATIONS + kind] = PRESENT(ObjectIdGetDatum(registration->relation[kind]));

	/* Its one trigger is for other writers, and nobody but its owner can add another. */
	attach_registry(&registry, RowExclusiveLock);
	registry.bare = true;
	if (command == CMD_INSERT)
		(void) row_insert(&registry, fields);
	else if (command == CMD_UPDATE)
		(void) row_update(&registry, registration->row, fields);
	else
		row_delete(&registry, registration->row);
	CacheInvalidateRelcache(registry.relation);
	table_detach(&registry, NoLock);
	CommandCounterIncrement();
}

void
registry_insert(const Registration *registration)
{
	write_registration(registration, CMD_INSERT);
}

void
registry_update(const Registration *registration)
{
	write_registration(registration, CMD_UPDATE);
}

void
registry_delete(const Registration *registration)
{
	write_registration(registration, CMD_DELETE);
}

bool
connection_is_restoring(void)
{
	return !check_function_bodies && namespace_search_path[0] == '\0';
}

static void
check_owner(Oid relid)
{
	if (OidIsValid(relid) && !owns_relation(relid, GetUserId()))
		aclcheck_error(ACLCHECK_NOT_OWNER, OBJECT_TABLE, get_rel_name(relid));
}

/*
 * The trigger on the registry. A database's owner may insert rows so as to
 * restore a dump, but must not gain a way into other people's tables by that.
 */
Datum
robustpack_check_registry(PG_FUNCTION_ARGS)
{
	TriggerData *trigger = (TriggerData *) fcinfo->context;

	if (!CALLED_AS_TRIGGER(fcinfo) || RelationGetRelid(trigger->tg_relation) != registry_table())
		ereport(ERROR, errcode(ERRCODE_E_R_I_E_TRIGGER_PROTOCOL_VIOLATED),
				errmsg("robustpack.check_registry() is only for the table robustpack.packings"));
	if (TRIGGER_FIRED_FOR_ROW(trigger->tg_event) && TRIGGER_FIRED_BY_INSERT(trigger->tg_event))
	{
		const Registration *registration;
		Table registry;

		attach_registry(&registry, AccessShareLock);
		registration = read_registration(&registry, trigger->tg_trigslot);
		table_detach(&registry, AccessShareLock);
		check_owner(registration->items);
		for (int kind = 0; kind < RELATION_KINDS; kind++)
			check_owner(registration->relation[kind]);
	}
	CacheInvalidateRelcache(trigger->tg_relation);
	return PointerGetDatum(NULL);
}
