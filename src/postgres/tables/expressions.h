/*
 * expressions.h
 *	  Expressions by other roles that a write would evaluate with the rights of a table's owner.
 */
#ifndef POSTGRES_EXPRESSIONS_H
#define POSTGRES_EXPRESSIONS_H

#include "postgres/values/keys.h"

/*
 * Fails with 42501 if such a write of the table would evaluate one that could use those rights.
 * The caller has become the owner, since looking at a domain evaluates parts of it.
 */
extern void check_foreign_expressions(Relation table, CmdType command);

/*
 * For a trigger that the current user has just made on one of a packing's tables. Fails with 42501
 * if it would run with rights that this user lacks.
 */
extern void check_new_trigger(Oid relid, const char *name);

/* key_parse(), where the checks of domains inside the type get no right that their owners lack. */
extern Datum key_parse_safely(const KeyType *type, const char *text);

#endif
