/*
 * statement.h
 *	  The SQL statements that the extension runs itself.
 */
#ifndef POSTGRES_STATEMENT_H
#define POSTGRES_STATEMENT_H

#include "postgres/tables/table.h"

/* A relation's name with its schema, quoted. */
extern char *qualified_name(Oid relid);

/* Runs a command with the caller's rights, where only pg_catalog's names are in sight. */
extern void statement_run(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* The same for a change to a relation that the caller need not own. Then its owner runs it. */
extern void statement_run_on(Oid relid, const char *sql);

#endif
