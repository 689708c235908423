/*
 * roles.c
 *	  Changing the current role, and keeping its rights from other roles' functions.
 *
 * A packing's tables are written as their owner. Such a write can call functions that the owner
 * does not control: a trigger by a role with the TRIGGER privilege, a trigger on a table that a
 * foreign key cascades into, or another role's function in a constraint, default, index or domain.
 * The server would run them all with the owner's rights.
 *
 * So run_as_role() watches calls through the function manager's hooks, and gives each such
 * function only the rights that its author and the owner share. The hooks do not see built-in
 * functions; tables/expressions.c deals with the places where other roles can call those.
 */
#include "postgres/host/roles.h"

#include "access/htup_details.h"
#include "access/transam.h"
#include "catalog/pg_language.h"
#include "catalog/pg_proc.h"
#include "catalog/pg_type.h"
#include "commands/trigger.h"
#include "miscadmin.h"
#include "utils/guc.h"
#include "utils/lsyscache.h"
#include "utils/syscache.h"

/*
 * No role has this OID, since initdb stops short of it and users' objects start above it. The
 * server treats it like a role that was dropped during its session: it has PUBLIC's rights alone.
 */
#define NO_ROLE ((Oid) (FirstNormalObjectId - 1))

#if PG_VERSION_NUM >= 160000
#define can_set_role member_can_set_role
#else
#define can_set_role is_member_of_role
#endif

/* The role of the innermost run_as_role(), or InvalidOid. */
static Oid protected_role;

/* The function that was about to be called when call_with_own_rights() took its place. */
static PGFunction intercepted;

static bool hooks_installed;
static needs_fmgr_hook_type next_needs_hook;
static fmgr_hook_type next_hook;

bool
role_has_rights_of(Oid role, Oid other)
{
	if (role == other || other == NO_ROLE || can_set_role(role, other))
		return true;

	/* Attributes such as SUPERUSER and BYPASSRLS are not inherited. */
	return has_privs_of_role(role, other) && !has_bypassrls_privilege(other);
}

Oid
role_common_to(Oid user, Oid author)
{
	if (role_has_rights_of(author, user))
		return user;
	return role_has_rights_of(user, author) ? author : NO_ROLE;
}

/* Whoever can replace the function's body. For one in C that takes a superuser: InvalidOid. */
static Oid
author_of_function(Oid function)
{
	HeapTuple row = SearchSysCache1(PROCOID, ObjectIdGetDatum(function));
	Form_pg_proc definition;
	Oid author = InvalidOid;

	if (!HeapTupleIsValid(row))
		elog(ERROR, "cache lookup failed for function %u", function);
	definition = (Form_pg_proc) GETSTRUCT(row);
	if (definition->prolang != ClanguageId && definition->prolang != INTERNALlanguageId)
		author = definition->proowner;
	ReleaseSysCache(row);
	return author;
}

static bool
is_security_definer(Oid function)
{
	HeapTuple row = SearchSysCache1(PROCOID, ObjectIdGetDatum(function));
	bool definer;

	if (!HeapTupleIsValid(row))
		elog(ERROR, "cache lookup failed for function %u", function);
	definer = ((Form_pg_proc) GETSTRUCT(row))->prosecdef;
	ReleaseSysCache(row);
	return definer;
}

static bool
is_foreign(Oid author)
{
	return OidIsValid(author) && !role_has_rights_of(author, protected_role);
}

static void
explain_foreign_call(void *role)
{
	/* This is how current_user fails where there is no such role. */
	if (*(const Oid *) role == NO_ROLE && geterrcode() == ERRCODE_UNDEFINED_OBJECT)
		(void) errcode(ERRCODE_INSUFFICIENT_PRIVILEGE);
	if (geterrcode() == ERRCODE_INSUFFICIENT_PRIVILEGE)
		(void) errhint("Another role's function or trigger does not get the rights of the "
					   "packing's owner. With SECURITY DEFINER it has those of its own owner.");
}

/* Whoever owns a trigger's table chose its function and arguments, and so is an author too. */
static Datum
call_with_own_rights(PG_FUNCTION_ARGS)
{
	PGFunction function = intercepted;
	Oid author = author_of_function(fcinfo->flinfo->fn_oid);
	Oid table_owner = CALLED_AS_TRIGGER(fcinfo)
						  ? ((TriggerData *) fcinfo->context)->tg_relation->rd_rel->relowner
						  : InvalidOid;
	Oid role = InvalidOid;
	ErrorContextCallback explanation = {error_context_stack, explain_foreign_call, &role};
	Datum result;
	Oid user;
	int context;
	int level;

	fcinfo->flinfo->fn_addr = function;
	if (!is_foreign(author) && !is_foreign(table_owner))
		return function(fcinfo);

	/* Under SECURITY DEFINER, or in a foreign key's action, the server has chosen the role. */
	GetUserIdAndSecContext(&user, &context);
	role = user;
	if (user == protected_role && OidIsValid(table_owner) &&
		!is_security_definer(fcinfo->flinfo->fn_oid))
		role = role_common_to(role, table_owner);
	if (user == protected_role && OidIsValid(author))
		role = role_common_to(role, author);

	/* Its settings, such as search_path, must not reach the owner's code that runs after it. */
	level = NewGUCNestLevel();
	SetUserIdAndSecContext(role, context);
	if (role != user)
		error_context_stack = &explanation;
	result = function(fcinfo);
	error_context_stack = explanation.previous;
	SetUserIdAndSecContext(user, context);
	AtEOXact_GUC(false, level);
	return result;
}

/* An answer of true also keeps the planner from inlining a SQL function. */
static bool
needs_hook(Oid function)
{
	if (next_needs_hook && next_needs_hook(function))
		return true;
	return OidIsValid(protected_role) &&
		   (get_func_rettype(function) == TRIGGEROID || is_foreign(author_of_function(function)));
}

/* The hook is not told a call's trigger, so it puts a function in between that is. */
static void
intercept_call(FmgrHookEventType event, FmgrInfo *function, Datum *private_data)
{
	if (next_hook)
		next_hook(event, function, private_data);
	if (event == FHET_START && OidIsValid(protected_role))
	{
		intercepted = function->fn_addr;
		function->fn_addr = call_with_own_rights;
	}
}

static void
install_hooks(void)
{
	if (hooks_installed)
		return;
	next_needs_hook = needs_fmgr_hook;
	next_hook = fmgr_hook;
	needs_fmgr_hook = needs_hook;
	fmgr_hook = intercept_call;
	hooks_installed = true;
}

/* After an error it is the abort of the (sub)transaction that restores the role and settings. */
void
run_as_role(Oid role, void (*function)(void *), void *argument)
{
	Oid outer_role = protected_role;
	int level = NewGUCNestLevel();
	Oid caller;
	int context;

	install_hooks();
	GetUserIdAndSecContext(&caller, &context);
	SetUserIdAndSecContext(role, (context & ~SECURITY_NOFORCE_RLS) | SECURITY_LOCAL_USERID_CHANGE |
									 SECURITY_RESTRICTED_OPERATION);
	protected_role = role;
	PG_TRY();
	{
		function(argument);
	}
	PG_FINALLY();
	{
		protected_role = outer_role;
	}
	PG_END_TRY();
	AtEOXact_GUC(false, level);
	SetUserIdAndSecContext(caller, context);
}
