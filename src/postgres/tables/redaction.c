/*
 * redaction.c
 *	  Catching the errors of a write as the table's owner, and raising them again without values.
 *
 * The server puts a row's values in an error if the current role may read them. During our write
 * that is the owner, but the error goes to whoever wrote to the item table.
 */
#include "postgres/tables/redaction.h"

#include "miscadmin.h"
#include "utils/lsyscache.h"
#include "utils/rls.h"

#include "postgres/host/operation.h"
#include "postgres/host/roles.h"

Clearance
clearance_for_table(Relation table)
{
	Oid relid = RelationGetRelid(table);

	if (check_enable_rls(relid, InvalidOid, true) == RLS_ENABLED)
		return CLEARED_FOR_NOTHING;
	if (has_privs_of_role(GetUserId(), table->rd_rel->relowner) &&
		role_has_rights_of(GetUserId(), table->rd_rel->relowner))
		return CLEARED_FOR_ALL;
	return pg_class_aclcheck(relid, GetUserId(), ACL_SELECT) == ACLCHECK_OK ? CLEARED_FOR_TABLE
																			: CLEARED_FOR_NOTHING;
}

/* The author of a trigger who raises an error has chosen what to tell the writer. */
static bool
was_raised_on_purpose(const ErrorData *error)
{
	return error->funcname && strcmp(error->funcname, "exec_stmt_raise") == 0;
}

/* Errors about locks, rights and resources name objects, and quote no values. */
static bool
is_free_of_values(const ErrorData *error)
{
	int code = error->sqlerrcode;

	return ERRCODE_TO_CATEGORY(code) == ERRCODE_TRANSACTION_ROLLBACK ||
		   ERRCODE_TO_CATEGORY(code) == ERRCODE_OPERATOR_INTERVENTION ||
		   code == ERRCODE_LOCK_NOT_AVAILABLE || code == ERRCODE_OBJECT_IN_USE ||
		   code == ERRCODE_INSUFFICIENT_PRIVILEGE || code == ERRCODE_OUT_OF_MEMORY ||
		   code == ERRCODE_DISK_FULL || code == ERRCODE_INVALID_COLUMN_REFERENCE;
}

/* Such an error names the constraint in its message, and has the values in its detail. */
static bool
is_constraint_violation(const ErrorData *error)
{
	return ERRCODE_TO_CATEGORY(error->sqlerrcode) == ERRCODE_INTEGRITY_CONSTRAINT_VIOLATION &&
		   (error->table_name || error->datatype_name);
}

static bool
is_about_table(const ErrorData *error, Relation table, const char *schema)
{
	return error->table_name && strcmp(error->table_name, RelationGetRelationName(table)) == 0 &&
		   error->schema_name && strcmp(error->schema_name, schema) == 0;
}

static void __attribute__((noreturn))
raise_redacted(ErrorData *error, Relation table, const char *schema, Clearance clearance)
{
	if (!was_raised_on_purpose(error) && !is_free_of_values(error) &&
		!(is_constraint_violation(error) && clearance == CLEARED_FOR_TABLE &&
		  is_about_table(error, table, schema)))
	{
		error->detail_log = psprintf("%s%s%s", error->message, error->detail ? ": " : "",
									 error->detail ? error->detail : "");
		if (!is_constraint_violation(error))
			error->message = psprintf("could not write table \"%s\" for %s",
									  RelationGetRelationName(table), operation_subject());
		error->detail = "The details are in the server's log, since you may not read the values.";
		error->hint = NULL;
	}

	/* A context may quote a statement that a trigger has built from the row. */
	error->context = NULL;
	error->internalquery = NULL;
	error->internalpos = 0;
	ThrowErrorData(error);
	pg_unreachable();
}

void
call_with_redaction(Relation table, Clearance clearance, void (*function)(void *), void *argument)
{
	MemoryContext memory = CurrentMemoryContext;
	const char *schema = get_namespace_name(RelationGetNamespace(table));

	PG_TRY();
	{
		function(argument);
	}
	PG_CATCH();
	{
		ErrorData *error;

		if (clearance == CLEARED_FOR_ALL)
			PG_RE_THROW();
		MemoryContextSwitchTo(memory);
		error = CopyErrorData();
		FlushErrorState();
		raise_redacted(error, table, schema, clearance);
	}
	PG_END_TRY();
}
