/*
 * executor_write.h
 *	  Writing a row by a SQL statement, for a table to which users have added something.
 */
#ifndef POSTGRES_EXECUTOR_WRITE_H
#define POSTGRES_EXECUTOR_WRITE_H

#include "postgres/tables/table.h"

#include "commands/trigger.h"

/*
 * Inserts, updates or deletes one row as the table's owner. "row" is NULL for an insert, and else
 * is locked and the newest version; "fields" is NULL for a delete. Returns the address of what the
 * statement wrote, which is invalid if it wrote nothing.
 */
extern ItemPointerData executor_write(Table *table, CmdType command, ItemPointer row,
									  const NullableDatum *fields);

/* For a trigger function: whether it fires for such a statement, and not for one of a user's. */
extern bool executor_is_writing(const TriggerData *trigger);

#endif
