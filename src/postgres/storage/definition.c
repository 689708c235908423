/*
 * definition.c
 *	  Writing a registration into a trigger, and reading it back.
 *
 * A dump of the schema alone has no table's rows, so not the registry's either.
 * But it has triggers, whatever other options it was made with. So the view of a
 * packing's bins has a trigger that never fires and only holds text:
 *
 *	CREATE TRIGGER p_rp_spec BEFORE INSERT ON p_bins
 *	WHEN ('{items,p_placements,...,p_bins}'::regclass[] IS NULL)
 *	EXECUTE FUNCTION robustpack.definition('p', 'format', 'spec', 'columns')
 *
 * The relations stand in the condition because a regclass follows a rename. They
 * stand in an array because the server records no dependency on an array's
 * elements, which would keep the item table from being dropped.
 *
 * Creating such a trigger registers the packing (ddl/registration.c). A dump
 * leaves out the registry's rows for the packings that have one.
 */
#include "postgres/storage/definition.h"

#include "catalog/pg_type.h"
#include "utils/array.h"
#include "utils/builtins.h"
#include "utils/fmgroids.h"
#include "utils/lsyscache.h"

#include "postgres/tables/statement.h"
#include "postgres/tables/trigger_list.h"

enum
{
	ARGUMENT_NAME,
	ARGUMENT_FORMAT,
	ARGUMENT_SPEC,
	ARGUMENT_COLUMNS,
	ARGUMENTS
};

static void __attribute__((noreturn)) refuse_trigger(const Trigger *trigger)
{
	ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
			errmsg("trigger \"%s\" is not the definition of a packing", trigger->tgname),
			errhint("Make a packing with robustpack.create_packing()."));
	pg_unreachable();
}

static void
read_relations(const Trigger *trigger, Registration *entry)
{
	const Node *condition = trigger->tgqual ? stringToNode(trigger->tgqual) : NULL;
	const Const *array = condition && IsA(condition, NullTest)
							 ? (const Const *) ((const NullTest *) condition)->arg
							 : NULL;
	Datum *relations;
	bool *nulls;
	int count;

	if (array == NULL || !IsA(array, Const) || array->consttype != REGCLASSARRAYOID ||
		array->constisnull)
		refuse_trigger(trigger);
	deconstruct_array(DatumGetArrayTypeP(array->constvalue), REGCLASSOID, sizeof(Oid), true,
					  TYPALIGN_INT, &relations, &nulls, &count);
	if (count != 1 + RELATION_KINDS)
		refuse_trigger(trigger);
	entry->items = nulls[0] ? InvalidOid : DatumGetObjectId(relations[0]);
	for (int kind = 0; kind < RELATION_KINDS; kind++)
	{
		if (nulls[1 + kind])
			refuse_trigger(trigger);
		entry->relation[kind] = DatumGetObjectId(relations[1 + kind]);
	}
}

Registration *
definition_read(const Trigger *trigger)
{
	Registration *entry = palloc0(sizeof(Registration));

	if (trigger->tgnargs != ARGUMENTS)
		refuse_trigger(trigger);
	entry->name = trigger->tgargs[ARGUMENT_NAME];
	entry->format = pg_strtoint32(trigger->tgargs[ARGUMENT_FORMAT]);
	format_check(entry->name, entry->format);
	entry->spec = DatumGetJsonbP(
		DirectFunctionCall1(jsonb_in, CStringGetDatum(trigger->tgargs[ARGUMENT_SPEC])));
	read_relations(trigger, entry);
	entry->role_count = format_read_places(
		entry->format,
		OidInputFunctionCall(F_ARRAY_IN, trigger->tgargs[ARGUMENT_COLUMNS], INT2OID, -1),
		entry->place);
	return entry;
}

static const Trigger *
find_definition(const Registration *entry)
{
	ListCell *cell;

	foreach (cell, triggers_with_function(entry->relation[VIEW_BINS], definition_function()))
		if (trigger_names_packing(lfirst(cell), entry->name))
			return lfirst(cell);
	return NULL;
}

const char *
definition_find_fault(const Registration *entry)
{
	if (!OidIsValid(definition_function()) || find_definition(entry))
		return NULL;
	return psprintf("Its view of the bins lacks the trigger \"%s_rp_spec\".", entry->name);
}

static const char *
relation_list(const Registration *entry)
{
	StringInfoData list;

	initStringInfo(&list);
	appendStringInfoString(&list, OidIsValid(entry->items) ? psprintf("%u", entry->items) : "NULL");
	for (int kind = 0; kind < RELATION_KINDS; kind++)
		appendStringInfo(&list, ",%u", entry->relation[kind]);
	return list.data;
}

void
definition_write(const Registration *entry)
{
	Oid view = entry->relation[VIEW_BINS];
	const Trigger *old = find_definition(entry);

	if (!OidIsValid(definition_function()) ||
		(old && registrations_agree(entry, definition_read(old))))
		return;
	statement_run_on(
		view,
		psprintf("CREATE OR REPLACE TRIGGER %s BEFORE INSERT ON %s "
				 "WHEN ('{%s}'::regclass[] IS NULL) "
				 "EXECUTE FUNCTION robustpack.definition(%s, '%d', %s, '%s')",
				 quote_identifier(old ? old->tgname : psprintf("%s_rp_spec", entry->name)),
				 qualified_name(view), relation_list(entry), quote_literal_cstr(entry->name),
				 format_newest(), quote_literal_cstr(JsonbToCString(NULL, &entry->spec->root, 0)),
				 OidOutputFunctionCall(F_ARRAY_OUT,
									   format_write_places(entry->place, entry->role_count))));
}
