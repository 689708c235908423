/*
 * statement.c
 *	  Running SQL under a known search path.
 */
#include "postgres/tables/statement.h"

#include "executor/spi.h"
#include "miscadmin.h"
#include "utils/builtins.h"
#include "utils/guc.h"
#include "utils/lsyscache.h"
#include "utils/syscache.h"

#include "postgres/host/roles.h"

char *
qualified_name(Oid relid)
{
	return quote_qualified_identifier(get_namespace_name(get_rel_namespace(relid)),
									  get_rel_name(relid));
}

void
statement_run(const char *format, ...)
{
	StringInfoData sql;
	int needed = 0;
	int level;

	initStringInfo(&sql);
	do
	{
		va_list arguments;

		enlargeStringInfo(&sql, needed);
		va_start(arguments, format);
		needed = appendStringInfoVA(&sql, format, arguments);
		va_end(arguments);
	} while (needed > 0);

	level = NewGUCNestLevel();
	(void) set_config_option("search_path", "pg_catalog, pg_temp", PGC_USERSET, PGC_S_SESSION,
							 GUC_ACTION_SAVE, true, 0, false);
	(void) SPI_connect();
	if (SPI_execute(sql.data, false, 0) < 0)
		elog(ERROR, "could not run: %s", sql.data);
	(void) SPI_finish();
	AtEOXact_GUC(true, level);
}

static void
run_text(void *sql)
{
	statement_run("%s", (const char *) sql);
}

void
statement_run_on(Oid relid, const char *sql)
{
	HeapTuple row = SearchSysCache1(RELOID, ObjectIdGetDatum(relid));
	Oid owner;

	if (row == NULL)
		elog(ERROR, "cache lookup failed for relation %u", relid);
	owner = ((Form_pg_class) GETSTRUCT(row))->relowner;
	ReleaseSysCache(row);
	if (owns_relation(relid, GetUserId()))
		statement_run("%s", sql);
	else
		run_as_role(owner, run_text, (void *) sql);
}
