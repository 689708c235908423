/*
 * triggers.h
 *	  The triggers on an item table and its partitions.
 *
 * They are ordinary triggers, so that a dump carries them. Each is known by its
 * function and its argument, the packing's name, and may be renamed.
 */
#ifndef POSTGRES_TRIGGERS_H
#define POSTGRES_TRIGGERS_H

#include "postgres/storage/guards.h"
#include "postgres/storage/packing.h"

/* The item table's column for each role; 0 for none. */
typedef struct ItemColumns
{
	int count;
	AttrNumber number[MAX_ROLES];
} ItemColumns;

/* Creates them all, and notes in the entry where each role's column stands. */
extern void triggers_create(Packing *packing, const ItemColumns *columns);

/* Gives each table the triggers that it lacks, but for the one that lists the columns. */
extern void triggers_create_missing(const Registration *entry, const List *tables);

/* Drops the triggers that feed a packing, from all tables or from some. */
extern void triggers_drop(const char *packing);
extern void triggers_drop_from(const char *packing, const List *tables);

/* Drops every kind of trigger of an unregistered packing from the caller's tables, and counts them.
 */
extern int triggers_drop_leftovers(const char *packing);

/* Reads the columns from the item table's triggers. False if that cannot be done. */
extern bool triggers_read_columns(const Packing *packing, Relation items, ItemColumns *columns);

/* The same, for a caller that has not opened the item table. False too if there is none. */
extern bool triggers_look_up_columns(const Packing *packing, ItemColumns *columns);

/* Whether a trigger is of the kind that lists the columns, and how many the item table has. */
extern bool trigger_lists_columns(const Trigger *trigger);
extern int triggers_count_column_lists(const Registration *entry);

/*
 * A sentence about the first trigger with that fault, or NULL: on the item table and all its
 * partitions, or on one of them. No table is locked.
 */
extern const char *triggers_find_fault(const Packing *packing, TriggerFault fault);
extern const char *triggers_find_fault_on(const Registration *entry, Oid table, TriggerFault fault);

#endif
