/*
 * extension.c
 *	  Looks up the extension's own objects. Functions are cached, since every write asks.
 */
#include "postgres/tables/extension.h"

#include "catalog/dependency.h"
#include "catalog/namespace.h"
#include "catalog/pg_namespace.h"
#include "catalog/pg_proc.h"
#include "commands/extension.h"
#include "utils/builtins.h"
#include "utils/inval.h"
#include "utils/lsyscache.h"
#include "utils/syscache.h"

typedef struct CachedFunction
{
	const char *name;
	Oid oid;
	uint64 generation; /* in which it was looked up */
} CachedFunction;

/* Rises whenever any function is created, changed or dropped. */
static uint64 generation = 1;

/* A schema of that name that is not the extension's could be anybody's. */
static Oid
extension_schema(void)
{
	Oid schema = get_namespace_oid("robustpack", true);
	Oid extension = getExtensionOfObject(NamespaceRelationId, schema);

	return OidIsValid(extension) && extension == get_extension_oid("robustpack", true) ? schema
																					   : InvalidOid;
}

Oid
registry_table(void)
{
	return get_relname_relid("packings", extension_schema());
}

static Oid
look_up(CachedFunction *function)
{
	uint64 started_in = generation;

	if (function->generation == started_in)
		return function->oid;
	function->oid = GetSysCacheOid3(
		PROCNAMEARGSNSP, Anum_pg_proc_oid, CStringGetDatum(function->name),
		PointerGetDatum(buildoidvector(NULL, 0)), ObjectIdGetDatum(extension_schema()));
	function->generation = started_in;
	return function->oid;
}

Oid
tracking_function(void)
{
	static CachedFunction function = {.name = "track"};

	return look_up(&function);
}

Oid
registry_function(void)
{
	static CachedFunction function = {.name = "check_registry"};

	return look_up(&function);
}

Oid
guard_function(void)
{
	static CachedFunction function = {.name = "guard"};

	return look_up(&function);
}

Oid
definition_function(void)
{
	static CachedFunction function = {.name = "definition"};

	return look_up(&function);
}

static void
note_changed_function(Datum argument, int cache, uint32 hash)
{
	(void) argument;
	(void) cache;
	(void) hash;
	generation++;
}

void
extension_watch_functions(void)
{
	CacheRegisterSyscacheCallback(PROCOID, note_changed_function, (Datum) 0);
}
