/*
 * row_versions.h
 *	  Following a row that someone else has updated since we read it.
 *
 * The lock on a pool keeps other writers of the packing away, but not a user or a trigger who
 * updates a column that was added to one of its tables. Such an update gives the row a new address.
 */
#ifndef POSTGRES_ROW_VERSIONS_H
#define POSTGRES_ROW_VERSIONS_H

#include "postgres/tables/table.h"

/* That version of the row or a later one, whichever the snapshot sees; NULL if it sees none. */
extern TupleTableSlot *row_fetch_visible(Table *table, ItemPointerData row, Snapshot snapshot);

/*
 * The newest version of the row. If it is gone or any of our own fields has changed, this fails:
 * with 40001 if another transaction did that, and with 55006 if a trigger did.
 */
extern TupleTableSlot *row_fetch_newest(Table *table, ItemPointerData row);

/* The same, after waiting for whoever is updating the row. Locks it, and returns its address. */
extern ItemPointerData row_lock_newest(Table *table, ItemPointerData row, LockTupleMode mode);

/* The first field, other than a free one, whose value in the row differs from the given; or -1. */
extern int row_find_difference(const Table *table, TupleTableSlot *row,
							   const NullableDatum *fields);

/* Replaces each value by a copy in the current memory context. */
extern void fields_copy(const Table *table, NullableDatum *fields);

#endif
