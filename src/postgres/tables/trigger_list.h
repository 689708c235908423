/*
 * trigger_list.h
 *	  A relation's triggers, read from the catalog.
 *
 * This neither opens nor locks the relation, so it waits for nobody.
 */
#ifndef POSTGRES_TRIGGER_LIST_H
#define POSTGRES_TRIGGER_LIST_H

#include "postgres/compat.h"

#include "catalog/pg_trigger.h"

/* A list of Trigger. Of its fields, those on constraints and transition tables are left zero. */
extern List *triggers_with_function(Oid relid, Oid function);

/* The relations that have a trigger with the function. It reads all of the catalog's triggers. */
extern List *relations_with_trigger_function(Oid function);

/* Whether the trigger's first argument is the packing's name. */
extern bool trigger_names_packing(const Trigger *trigger, const char *packing);

/* Whether it has no WHEN and no list of columns. */
extern bool trigger_is_unconditional(const Trigger *trigger);

/* Whether it fires in an ordinary session. */
extern bool trigger_is_enabled(const Trigger *trigger);

/* Checks no rights. False if the trigger has gone while we waited for the relation's lock. */
extern bool trigger_drop(Oid relid, const Trigger *trigger);

#endif
