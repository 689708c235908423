/*
 * expressions.c
 *	  Finding the expressions through which a role could borrow the rights of a table's owner.
 *
 * host/roles.c keeps those rights from other roles' functions. But an expression needs no function
 * of its own to do harm: query_to_xml() runs any query. Only the owner can add a constraint, a
 * default, an index or a rule to a table, which leaves two places where another role can write an
 * expression: the WHEN clause of a trigger, and a domain that the table uses. There it may call
 * only functions whose result does not depend on who calls them.
 */
#include "postgres/tables/expressions.h"

#include "access/htup_details.h"
#include "access/relation.h"
#include "catalog/pg_inherits.h"
#include "catalog/pg_language.h"
#include "catalog/pg_proc.h"
#include "catalog/pg_trigger.h"
#include "catalog/pg_type.h"
#include "commands/trigger.h"
#include "miscadmin.h"
#include "nodes/nodeFuncs.h"
#include "utils/array.h"
#include "utils/builtins.h"
#include "utils/fmgroids.h"
#include "utils/lsyscache.h"
#include "utils/regproc.h"
#include "utils/syscache.h"

#include "postgres/host/operation.h"
#include "postgres/host/roles.h"

/* A walk over expressions. */
typedef struct Walk
{
	Oid author;	  /* of the expression; InvalidOid if it may be the table's owner */
	Oid function; /* the first that was found to borrow rights */
	List *domains;
} Walk;

static FormData_pg_proc
function_definition(Oid function)
{
	HeapTuple row = SearchSysCache1(PROCOID, ObjectIdGetDatum(function));
	FormData_pg_proc definition = {0};

	if (!HeapTupleIsValid(row))
		elog(ERROR, "cache lookup failed for function %u", function);
	memcpy(&definition, GETSTRUCT(row), offsetof(FormData_pg_proc, proargtypes));
	ReleaseSysCache(row);
	return definition;
}

static Oid
type_owner(Oid type)
{
	HeapTuple row = SearchSysCache1(TYPEOID, ObjectIdGetDatum(type));
	Oid owner;

	if (!HeapTupleIsValid(row))
		elog(ERROR, "cache lookup failed for type %u", type);
	owner = ((Form_pg_type) GETSTRUCT(row))->typowner;
	ReleaseSysCache(row);
	return owner;
}

/*
 * The server's functions that run queries, read files or change anything are all either volatile
 * or not parallel safe. The few harmless ones of that kind which users are likely to want are
 * named.
 */
static bool
borrows_rights(Oid function, void *context)
{
	Walk *walk = context;
	FormData_pg_proc definition = function_definition(function);
	bool harmless = definition.prosecdef || definition.provolatile == PROVOLATILE_IMMUTABLE;

	if (definition.prolang == INTERNALlanguageId || definition.prolang == ClanguageId ||
		function < FirstGenbkiObjectId)
		harmless = harmless ||
				   (definition.provolatile == PROVOLATILE_STABLE &&
					definition.proparallel == PROPARALLEL_SAFE) ||
				   function == F_PG_TRIGGER_DEPTH || function == F_CLOCK_TIMESTAMP ||
				   function == F_GEN_RANDOM_UUID ||
				   strcmp(NameStr(definition.proname), "random") == 0;
	else
		harmless = harmless || !OidIsValid(walk->author) ||
				   role_has_rights_of(walk->author, definition.proowner);
	if (!harmless && !OidIsValid(walk->function))
		walk->function = function;
	return !harmless;
}

/* Adds the domains whose constraints the making of a value of the type can check. */
static List *
add_domains(List *domains, Oid type)
{
	char kind = type >= FirstGenbkiObjectId ? get_typtype(type) : TYPTYPE_PSEUDO;

	check_stack_depth();
	if (kind == TYPTYPE_DOMAIN)
		return add_domains(
			list_append_unique_oid(domains, type),
			GetSysCacheOid1(TYPEOID, Anum_pg_type_typbasetype, ObjectIdGetDatum(type)));
	if (kind == TYPTYPE_RANGE)
		return add_domains(domains, get_range_subtype(type));
	if (kind == TYPTYPE_MULTIRANGE)
		return add_domains(domains, get_multirange_range(type));
	if (kind == TYPTYPE_BASE)
		return add_domains(domains, get_element_type(type));
	if (kind == TYPTYPE_COMPOSITE)
	{
		TupleDesc columns = lookup_rowtype_tupdesc_copy(type, -1);

		for (int i = 0; i < columns->natts; i++)
			domains = add_domains(domains, TupleDescAttr(columns, i)->atttypid);
	}
	return domains;
}

static bool
walk_expression(Node *node, void *context)
{
	Walk *walk = context;

	if (node == NULL)
		return false;
	(void) check_functions_in_node(node, borrows_rights, walk);
	if (IsA(node, CoerceToDomain) || IsA(node, CoerceViaIO) || IsA(node, FuncExpr))
		walk->domains = add_domains(walk->domains, exprType(node));
	return expression_tree_walker(node, walk_expression, walk);
}

/* Returns a function that borrows rights, or InvalidOid. Adds to the domains those that it uses. */
static Oid
inspect(Node *expression, Oid author, List **domains)
{
	Walk walk = {.author = author, .domains = *domains};

	(void) walk_expression(expression, &walk);
	*domains = walk.domains;
	return walk.function;
}

static void __attribute__((noreturn))
refuse_write(Relation table, const char *detail, const char *hint)
{
	ereport(ERROR, errcode(ERRCODE_INSUFFICIENT_PRIVILEGE),
			errmsg("writing table \"%s\" for %s would lend its owner's rights to another role",
				   RelationGetRelationName(table), operation_subject()),
			errdetail("%s", detail), errhint("%s", hint));
	pg_unreachable();
}

/* The constraints are taken as the server has cached them, with SQL functions inlined. */
static void
check_domain(Relation table, Oid domain, List **domains)
{
	DomainConstraintRef *constraints = palloc(sizeof(DomainConstraintRef));
	List *expressions = list_make1(get_typdefault(domain));
	Oid author = type_owner(domain);
	Oid function;
	ListCell *cell;

	InitDomainConstraintRef(domain, constraints, CurrentMemoryContext, false);
	foreach (cell, constraints->constraints)
		expressions = lappend(expressions, ((DomainConstraintState *) lfirst(cell))->check_expr);
	function = inspect((Node *) expressions, author, domains);
	if (OidIsValid(function) && !role_has_rights_of(author, table->rd_rel->relowner))
		refuse_write(table,
					 psprintf("Domain %s belongs to role \"%s\", and calls %s.",
							  format_type_be(domain), GetUserNameFromId(author, false),
							  format_procedure(function)),
					 "Give the domain to the table's owner, or take that call out of it.");
}

static bool
others_may_add_triggers(Relation table)
{
	HeapTuple row = SearchSysCache1(RELOID, ObjectIdGetDatum(RelationGetRelid(table)));
	bool found = false;
	bool null;
	Datum stored = SysCacheGetAttr(RELOID, row, Anum_pg_class_relacl, &null);
	const Acl *acl = null ? NULL : DatumGetAclPCopy(stored);

	ReleaseSysCache(row);
	for (int i = 0; acl && i < ACL_NUM(acl) && !found; i++)
	{
		const AclItem *grant = &ACL_DAT(acl)[i];

		found = (ACLITEM_GET_PRIVS(*grant) & ACL_TRIGGER) &&
				(grant->ai_grantee == ACL_ID_PUBLIC ||
				 !role_has_rights_of(grant->ai_grantee, table->rd_rel->relowner));
	}
	return found;
}

/* The catalog does not say who made a trigger, so whoever may make one is taken for its author. */
static void
check_when_clause(Relation table, const Trigger *trigger, List **domains)
{
	Oid function = inspect(stringToNode(trigger->tgqual), InvalidOid, domains);

	if (OidIsValid(function) && others_may_add_triggers(table))
		refuse_write(table,
					 psprintf("The WHEN clause of trigger \"%s\" calls %s, and other roles may "
							  "create triggers on the table.",
							  trigger->tgname, format_procedure(function)),
					 "Revoke the TRIGGER privilege, or move the call into the trigger's function.");
}

static List *
add_domains_of_table(List *domains, Relation table)
{
	TupleDesc columns = RelationGetDescr(table);
	const TupleConstr *constraints = columns->constr;

	for (int i = 0; i < columns->natts; i++)
		domains = add_domains(domains, TupleDescAttr(columns, i)->atttypid);
	for (int i = 0; constraints && i < constraints->num_check; i++)
		(void) inspect(stringToNode(constraints->check[i].ccbin), InvalidOid, &domains);
	for (int i = 0; constraints && i < constraints->num_defval; i++)
		(void) inspect(stringToNode(constraints->defval[i].adbin), InvalidOid, &domains);
	return domains;
}

static bool
writes_referencing_table(const Trigger *trigger)
{
	return trigger->tgfoid == F_RI_FKEY_CASCADE_DEL || trigger->tgfoid == F_RI_FKEY_CASCADE_UPD ||
		   trigger->tgfoid == F_RI_FKEY_SETNULL_DEL || trigger->tgfoid == F_RI_FKEY_SETNULL_UPD ||
		   trigger->tgfoid == F_RI_FKEY_SETDEFAULT_DEL ||
		   trigger->tgfoid == F_RI_FKEY_SETDEFAULT_UPD;
}

/* Returns the tables that the actions of foreign keys to this one write. */
static List *
check_table(Relation table, bool follow_actions)
{
	List *domains = add_domains_of_table(NIL, table);
	List *referencing = NIL;

	for (int i = 0; table->trigdesc && i < table->trigdesc->numtriggers; i++)
	{
		const Trigger *trigger = &table->trigdesc->triggers[i];

		if (trigger->tgqual && trigger->tgenabled != TRIGGER_DISABLED)
			check_when_clause(table, trigger, &domains);
		if (follow_actions && writes_referencing_table(trigger))
			referencing = lappend_oid(referencing, trigger->tgconstrrelid);
	}
	for (int i = 0; i < list_length(domains); i++)
		check_domain(table, list_nth_oid(domains, i), &domains);
	return referencing;
}

/* An action runs as the owner of the table that it writes, so only this owner's tables matter. */
void
check_foreign_expressions(Relation table, CmdType command)
{
	List *tables = list_make1_oid(RelationGetRelid(table));

	for (int i = 0; i < list_length(tables); i++)
	{
		Relation next = try_relation_open(list_nth_oid(tables, i), AccessShareLock);
		ListCell *cell;

		if (next == NULL)
			continue;
		if (next->rd_rel->relowner == table->rd_rel->relowner)
			foreach (cell, check_table(next, command != CMD_INSERT))
				tables = list_concat_unique_oid(
					tables, find_all_inheritors(lfirst_oid(cell), NoLock, NULL));
		relation_close(next, AccessShareLock);
	}
}

static void
check_trigger_of_other_role(Relation table, const Trigger *trigger)
{
	FormData_pg_proc definition = function_definition(trigger->tgfoid);
	List *domains = NIL;
	Oid function = trigger->tgfoid;

	if (definition.prosecdef || definition.prolang == INTERNALlanguageId ||
		(definition.prolang != ClanguageId && role_has_rights_of(GetUserId(), definition.proowner)))
		function = trigger->tgqual ? inspect(stringToNode(trigger->tgqual), GetUserId(), &domains)
								   : InvalidOid;
	if (OidIsValid(function))
		ereport(ERROR, errcode(ERRCODE_INSUFFICIENT_PRIVILEGE),
				errmsg("must be owner of table \"%s\" to create trigger \"%s\"",
					   RelationGetRelationName(table), trigger->tgname),
				errdetail("A packing writes the table as its owner, so %s would run with rights "
						  "that you lack.",
						  format_procedure(function)),
				errhint("Call it from a trigger function of your own."));
}

void
check_new_trigger(Oid relid, const char *name)
{
	Relation table = relation_open(relid, AccessShareLock);

	if (!role_has_rights_of(GetUserId(), table->rd_rel->relowner))
		for (int i = 0; table->trigdesc && i < table->trigdesc->numtriggers; i++)
			if (strcmp(table->trigdesc->triggers[i].tgname, name) == 0)
				check_trigger_of_other_role(table, &table->trigdesc->triggers[i]);
	relation_close(table, AccessShareLock);
}

typedef struct Parse
{
	const KeyType *type;
	const char *text;
	Datum key;
} Parse;

static void
parse_key(void *argument)
{
	Parse *parse = argument;

	parse->key = key_parse(parse->type, parse->text);
}

/* key_parse() skips a domain at the top, but not one inside an array, a range or a row. */
Datum
key_parse_safely(const KeyType *type, const char *text)
{
	List *domains = add_domains(NIL, getBaseType(type->type));
	Parse parse = {.type = type, .text = text};
	Oid role = GetUserId();
	ListCell *cell;

	if (domains == NIL)
		return key_parse(type, text);
	foreach (cell, domains)
		role = role_common_to(role, type_owner(lfirst_oid(cell)));
	run_as_role(role, parse_key, &parse);
	return parse.key;
}
