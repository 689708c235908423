/*
 * extension.h
 *	  The OIDs of the extension's own objects in this database.
 *
 * Each is InvalidOid while the extension is being created or dropped. The library
 * also serves a database that has not been updated yet, where an object that a
 * later version added is missing too.
 */
#ifndef POSTGRES_EXTENSION_H
#define POSTGRES_EXTENSION_H

#include "postgres/compat.h"

/* The table robustpack.packings. */
extern Oid registry_table(void);

/* The function of the triggers on an item table. */
extern Oid tracking_function(void);

/* The function of the triggers on the registry. */
extern Oid registry_function(void);

/* Since 1.1: the function of the triggers that notice edits of a packing's own tables. */
extern Oid guard_function(void);

/* Since 1.1: the function of the trigger that holds a packing's definition. */
extern Oid definition_function(void);

/* Called once, when the library is loaded. */
extern void extension_watch_functions(void);

#endif
