/*
 * cursor.h
 *	  Reading a table directly, whole or through a B-tree. No rights are checked.
 */
#ifndef POSTGRES_CURSOR_H
#define POSTGRES_CURSOR_H

#include "postgres/compat.h"

#define MAX_CURSOR_KEYS 4

typedef struct Cursor
{
	TupleTableSlot *row; /* NULL until the cursor is opened */
	TableScanDesc table_scan;
	IndexScanDesc index_scan;
	ScanKeyData keys[MAX_CURSOR_KEYS];
	int key_count;
	ScanDirection direction;
	Snapshot snapshot;	   /* if it is from writer_snapshot_take(), and else NULL */
	bool tests_visibility; /* the scan returns every version, and we pick the visible ones */

	/* The index entries that it has looked at, dead ones too. A table's pages count as several
	 * each. */
	int64 entries;
	int64 last_entry; /* the scan gives up after this one */
	bool pages_counted;
	MemoryContext memory;
} Cursor;

/* A valid B-tree over all rows of its table. */
extern bool index_is_whole_btree(Relation index);

/* Whether the index has the column at that position, and compares it as the column's type does. */
extern bool index_compares_column(Relation index, int position, Relation table, AttrNumber column);

/* One number of a numeric[] column, as in origin[2]. */
typedef struct ArrayElement
{
	AttrNumber column;
	int subscript;
} ArrayElement;

/* Whether the index's only expression is such an element, in its usual order. */
extern bool index_has_element(Relation index, ArrayElement *element);

/*
 * A registered snapshot for a writer that holds its locks. It shows all that is committed now, and
 * all of our own writes, later ones too. Unlike SnapshotSelf, it never shows a row twice or not at
 * all while someone updates it. A cursor under it takes no predicate locks.
 */
extern Snapshot writer_snapshot_take(void);

/* A cursor keeps to the memory context that is current when it is opened. */
extern void cursor_open_table(Cursor *cursor, Relation table, Snapshot snapshot);

/*
 * The index's first "equal" columns are matched, and with "range" the next, a bigint or a
 * numeric, lies between two values, both included. cursor_seek() takes the values in that order.
 */
extern void cursor_open_index(Cursor *cursor, Relation table, Relation index, Snapshot snapshot,
							  int equal, bool range);

/* From the next seek on, that one of the "equal" columns must be null, whatever value is given. */
static inline void
cursor_match_null(Cursor *cursor, int position)
{
	ScanKeyEntryInitialize(&cursor->keys[position], SK_ISNULL | SK_SEARCHNULL,
						   (AttrNumber) (position + 1), InvalidStrategy, InvalidOid, InvalidOid,
						   InvalidOid, 0);
}

extern void cursor_seek(Cursor *cursor, const Datum *values);

/* Directly after a seek: the rows come in the reverse of the index's order. */
static inline void
cursor_reverse(Cursor *cursor)
{
	cursor->direction = BackwardScanDirection;
}

/* Directly after a seek: the scan ends early if it needs more entries than these. */
static inline void
cursor_limit(Cursor *cursor, int64 entries)
{
	cursor->last_entry = cursor->entries + entries;
}

static inline bool
cursor_gave_up(const Cursor *cursor)
{
	return cursor->entries > cursor->last_entry;
}

/* NULL at the end. The row lasts until the next call. */
extern TupleTableSlot *cursor_fetch(Cursor *cursor);

extern void cursor_close(Cursor *cursor);

#endif
