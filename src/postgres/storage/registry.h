/*
 * registry.h
 *	  The table robustpack.packings, which says what packings there are.
 */
#ifndef POSTGRES_REGISTRY_H
#define POSTGRES_REGISTRY_H

#include "postgres/tables/extension.h"

#include "utils/jsonb.h"

#include "postgres/values/numbers.h"

/* Of all that a packing stores. Raise it when older code could not go on with the new. */
#define STORED_FORMAT 1

#define MAX_NAME_BYTES 50

typedef enum TableKind
{
	TABLE_PLACEMENTS,
	TABLE_MIGRATIONS,
	TABLE_REPACKS,
	TABLE_POOLS,
	TABLE_SPACE,
	VIEW_BINS
} TableKind;

#define TABLE_KINDS VIEW_BINS
#define RELATION_KINDS (VIEW_BINS + 1)

/* What a column of the item table is for. Further size columns follow the first. */
typedef enum ColumnRole
{
	ROLE_KEY,
	ROLE_POOL,
	ROLE_ACTIVE,
	ROLE_PINNED,
	ROLE_APART,
	ROLE_SIZE
} ColumnRole;

#define MAX_ROLES (ROLE_SIZE + MAX_NUMBERS)

typedef struct Registration
{
	const char *name;
	int format;
	Jsonb *spec;
	Oid items; /* InvalidOid if functions feed the packing */
	Oid relation[RELATION_KINDS];

	/*
	 * For each role, its column's place (from 1; 0 for none) in the list of the
	 * trigger that guards the columns. That list follows a rename and a dump,
	 * which neither a column's name nor its number does.
	 */
	int role_count;
	int16 place[MAX_ROLES];

	ItemPointerData row;
} Registration;

/* InvalidSnapshot reads the latest. Nothing in a registration is checked yet. */
extern Registration *registry_find(const char *name, Snapshot snapshot);
extern List *registry_list(Snapshot snapshot);

extern void report_unknown_packing(const char *name) __attribute__((noreturn));

/* Until the transaction ends, nobody else creates or drops a packing of that name. */
extern void registry_lock_name(const char *name);

extern void registry_insert(const Registration *registration);
extern void registry_update(const Registration *registration);
extern void registry_delete(const Registration *registration);

/* Whether this connection has the settings that pg_dump's output starts with. */
extern bool connection_is_restoring(void);

#endif
