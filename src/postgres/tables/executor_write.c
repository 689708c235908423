/*
 * executor_write.c
 *	  The INSERT, UPDATE and DELETE of one row, their plans, and the rights that they run with.
 *
 * The statement runs as the table's owner, with a fixed search path, so that what the owner has
 * added to the table behaves alike whoever writes. It passes over privileges and row security on
 * that one table, as a direct write does. Everything that it sets off is subject to both.
 */
#include "postgres/tables/executor_write.h"

#include "catalog/pg_authid.h"
#include "catalog/pg_type.h"
#include "executor/spi.h"
#include "parser/parse_node.h"
#include "utils/fmgrprotos.h"
#include "utils/guc.h"
#include "utils/hsearch.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"

#include "postgres/host/roles.h"
#include "postgres/tables/expressions.h"
#include "postgres/tables/redaction.h"
#include "postgres/tables/statement.h"

#if PG_VERSION_NUM >= 160000
#define target_permissions(parse) ((parse)->p_target_nsitem->p_perminfo)
#else
#define target_permissions(parse) ((parse)->p_target_nsitem->p_rte)
#endif

/* A value for each field, and the row's address. */
#define MAX_PARAMETERS (MAX_FIELDS + 1)

typedef struct RowStatement
{
	Table *table;
	CmdType command;
	ItemPointer row;
	int trigger_depth; /* of the trigger that we were called from */
	const char *sql;
	ParamListInfo parameters;
	ItemPointerData written;
} RowStatement;

typedef struct PlanKey
{
	Oid table;
	CmdType command;
} PlanKey;

typedef struct SavedPlan
{
	PlanKey key;
	char *sql; /* names the type of each parameter, so the same text means the same plan */
	Oid types[MAX_PARAMETERS];
	SPIPlanPtr plan;
} SavedPlan;

static HTAB *saved_plans;

static const RowStatement *running; /* the innermost */

static void
append_parameter(StringInfo sql, ParamListInfo parameters, Oid type, NullableDatum value)
{
	parameters->params[parameters->numParams++] =
		(ParamExternData){.value = value.value, .isnull = value.isnull, .ptype = type};
	appendStringInfo(sql, "$%d /* type %u */", parameters->numParams, type);
}

/* Appends "(a, b) <link> ($1, $2)". */
static void
append_fields(StringInfo sql, const RowStatement *statement, const char *link,
			  const NullableDatum *fields)
{
	const Table *table = statement->table;
	StringInfoData values;

	initStringInfo(&values);
	for (int i = 0; i < table->field_count; i++)
	{
		Form_pg_attribute column = table->column[i] != 0 ? table_column(table, i) : NULL;

		/* An UPDATE cannot override an identity column. */
		if (column == NULL || (column->attidentity && statement->command == CMD_UPDATE))
			continue;
		appendStringInfo(sql, "%s%s", values.len > 0 ? ", " : " (",
						 quote_identifier(NameStr(column->attname)));
		appendStringInfoString(&values, values.len > 0 ? ", " : "(");
		append_parameter(&values, statement->parameters, column->atttypid, fields[i]);
	}
	appendStringInfo(sql, ") %s %s)", link, values.data);
}

static void
compose(RowStatement *statement, const NullableDatum *fields)
{
	const char *name = qualified_name(RelationGetRelid(statement->table->relation));
	StringInfoData sql;

	statement->parameters = makeParamList(MAX_PARAMETERS);
	statement->parameters->numParams = 0;
	initStringInfo(&sql);
	if (statement->command == CMD_INSERT)
	{
		appendStringInfo(&sql, "INSERT INTO %s", name);
		append_fields(&sql, statement, "OVERRIDING SYSTEM VALUE VALUES", fields);
	}
	else if (statement->command == CMD_UPDATE)
	{
		appendStringInfo(&sql, "UPDATE ONLY %s SET", name);
		append_fields(&sql, statement, "=", fields);
	}
	else
		appendStringInfo(&sql, "DELETE FROM ONLY %s", name);
	if (statement->row)
	{
		appendStringInfoString(&sql, " WHERE ctid OPERATOR(pg_catalog.=) ");
		append_parameter(&sql, statement->parameters, TIDOID,
						 PRESENT(PointerGetDatum(statement->row)));
	}
	appendStringInfoString(&sql, " RETURNING ctid");
	statement->sql = sql.data;
}

/*
 * The parser calls this for each parameter, also when the plan is made anew. That is our chance to
 * have the target table checked as a superuser, in the way that a view has its tables checked as
 * its owner. No other table is affected, so triggers and rules stay subject to forced row security.
 */
static Node *
parse_parameter(ParseState *parse, ParamRef *reference)
{
	const SavedPlan *saved = parse->p_ref_hook_state;
	Param *parameter = makeNode(Param);

	target_permissions(parse)->checkAsUser = BOOTSTRAP_SUPERUSERID;
	parameter->paramkind = PARAM_EXTERN;
	parameter->paramid = reference->number;
	parameter->paramtype = saved->types[reference->number - 1];
	parameter->paramtypmod = -1;
	parameter->paramcollid = get_typcollation(parameter->paramtype);
	parameter->location = reference->location;
	return (Node *) parameter;
}

static void
set_up_parser(ParseState *parse, void *saved_plan)
{
	parse->p_paramref_hook = parse_parameter;
	parse->p_ref_hook_state = saved_plan;
}

static SPIPlanPtr
plan_for(const RowStatement *statement)
{
	PlanKey key = {RelationGetRelid(statement->table->relation), statement->command};
	SavedPlan *saved;
	bool found;

	if (saved_plans == NULL)
	{
		HASHCTL control = {.keysize = sizeof(PlanKey), .entrysize = sizeof(SavedPlan)};

		saved_plans = hash_create("robustpack plans", 16, &control, HASH_ELEM | HASH_BLOBS);
	}
	saved = hash_search(saved_plans, &key, HASH_ENTER, &found);
	if (!found)
		*saved = (SavedPlan){.key = key};
	if (saved->plan && strcmp(saved->sql, statement->sql) == 0)
		return saved->plan;
	if (saved->plan)
		(void) SPI_freeplan(saved->plan);
	if (saved->sql)
		pfree(saved->sql);
	*saved = (SavedPlan){.key = key};

	saved->sql = MemoryContextStrdup(TopMemoryContext, statement->sql);
	for (int i = 0; i < statement->parameters->numParams; i++)
		saved->types[i] = statement->parameters->params[i].ptype;
	saved->plan = SPI_prepare_params(saved->sql, set_up_parser, saved, CURSOR_OPT_GENERIC_PLAN);
	(void) SPI_keepplan(saved->plan);
	return saved->plan;
}

static void
set_for_statement(const char *setting, const char *value)
{
	(void) set_config_option(setting, value, PGC_USERSET, PGC_S_SESSION, GUC_ACTION_SAVE, true, 0,
							 false);
}

static void
execute_as_owner(void *argument)
{
	RowStatement *statement = argument;
	Table *table = statement->table;
	const char *schema = get_namespace_name(RelationGetNamespace(table->relation));
	bool null;

	set_for_statement("search_path", psprintf("pg_catalog, %s, pg_temp", quote_identifier(schema)));
	if (statement->command != CMD_INSERT)
	{
		/* A plan that is made while the table is small must still go straight to the row. */
		set_for_statement("enable_tidscan", "on");
		set_for_statement("enable_seqscan", "off");
		set_for_statement("jit", "off");
	}
	if ((table->checked_commands & (1U << statement->command)) == 0)
		check_foreign_expressions(table->relation, statement->command);
	table->checked_commands |= 1U << statement->command;

	(void) SPI_connect();
	if (SPI_execute_plan_with_paramlist(plan_for(statement), statement->parameters, false, 0) > 0 &&
		SPI_tuptable != NULL && SPI_processed == 1)
		statement->written = *(ItemPointer) DatumGetPointer(
			SPI_getbinval(SPI_tuptable->vals[0], SPI_tuptable->tupdesc, 1, &null));
	(void) SPI_finish();
}

static int
trigger_depth(void)
{
	LOCAL_FCINFO(call, 0);

	InitFunctionCallInfoData(*call, NULL, 0, InvalidOid, NULL, NULL);
	return DatumGetInt32(pg_trigger_depth(call));
}

static void
execute(void *argument)
{
	const RowStatement *outer = running;

	running = argument;
	PG_TRY();
	{
		run_as_role(running->table->relation->rd_rel->relowner, execute_as_owner, argument);
	}
	PG_FINALLY();
	{
		running = outer;
	}
	PG_END_TRY();
}

ItemPointerData
executor_write(Table *table, CmdType command, ItemPointer row, const NullableDatum *fields)
{
	RowStatement statement = {
		.table = table, .command = command, .row = row, .trigger_depth = trigger_depth()};

	ItemPointerSetInvalid(&statement.written);
	compose(&statement, fields);
	call_with_redaction(table->relation, clearance_for_table(table->relation), execute, &statement);
	return statement.written;
}

/* The AFTER triggers of a foreign key's action fire at our depth too, but for other rows. */
bool
executor_is_writing(const TriggerData *trigger)
{
	TriggerEvent event = trigger->tg_event;

	if (running == NULL || trigger_depth() != running->trigger_depth + 1 ||
		RelationGetRelid(trigger->tg_relation) != RelationGetRelid(running->table->relation))
		return false;
	if (running->command == CMD_INSERT)
		return TRIGGER_FIRED_BY_INSERT(event);
	if (running->command == CMD_UPDATE ? !TRIGGER_FIRED_BY_UPDATE(event)
									   : !TRIGGER_FIRED_BY_DELETE(event))
		return false;
	return !TRIGGER_FIRED_FOR_ROW(event) ||
		   ItemPointerEquals(&trigger->tg_trigtuple->t_self, running->row);
}
