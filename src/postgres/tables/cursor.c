/*
 * cursor.c
 *	  Table and index scans behind one interface.
 */
#include "postgres/tables/cursor.h"

#include "access/relscan.h"
#include "access/xact.h"
#include "catalog/pg_am.h"
#include "catalog/pg_index.h"
#include "catalog/pg_type.h"
#include "miscadmin.h"
#include "storage/bufmgr.h"
#include "utils/builtins.h"
#include "utils/syscache.h"
#include "utils/fmgroids.h"
#include "utils/snapmgr.h"

#include "postgres/values/keys.h"

/* A page of a table scan costs about as much as this many index entries, and holds more rows. */
#define ENTRIES_FOR_PAGE 8

bool
index_is_whole_btree(Relation index)
{
	return index->rd_rel->relam == BTREE_AM_OID && index->rd_index->indisvalid &&
		   heap_attisnull(index->rd_indextuple, Anum_pg_index_indpred, NULL);
}

bool
index_compares_column(Relation index, int position, Relation table, AttrNumber column)
{
	Form_pg_attribute attribute = TupleDescAttr(RelationGetDescr(table), column - 1);
	const TypeCacheEntry *type;

	if (position >= index->rd_index->indnkeyatts ||
		index->rd_index->indkey.values[position] != column)
		return false;
	type = lookup_type_cache(attribute->atttypid, TYPECACHE_BTREE_OPFAMILY);
	return index->rd_opfamily[position] == type->btree_opf &&
		   index->rd_opcintype[position] == type->btree_opintype &&
		   index->rd_indcollation[position] == attribute->attcollation;
}

static bool
read_element(const Node *expression, ArrayElement *element)
{
	const SubscriptingRef *reference = (const SubscriptingRef *) expression;
	const Const *subscript;

	if (!IsA(expression, SubscriptingRef) || reference->refcontainertype != NUMERICARRAYOID ||
		!IsA(reference->refexpr, Var) || reference->reflowerindexpr != NIL ||
		list_length(reference->refupperindexpr) != 1)
		return false;
	subscript = linitial(reference->refupperindexpr);
	if (!IsA(subscript, Const) || subscript->constisnull)
		return false;
	*element = (ArrayElement){((const Var *) reference->refexpr)->varattno,
							  DatumGetInt32(subscript->constvalue)};
	return true;
}

/*
 * The server caches an index's expressions with their constants folded, which can call functions.
 * An element has no call, so the expression is first looked at as the catalog has it.
 */
static bool
cache_expression(Relation index, ArrayElement *element)
{
	bool null;
	Datum stored;
	const List *expressions;

	if (heap_attisnull(index->rd_indextuple, Anum_pg_index_indexprs, NULL))
		return false;
	stored = SysCacheGetAttr(INDEXRELID, index->rd_indextuple, Anum_pg_index_indexprs, &null);
	expressions = stringToNode(TextDatumGetCString(stored));
	if (list_length(expressions) != 1 || !read_element(linitial(expressions), element))
		return false;
	(void) RelationGetIndexExpressions(index);
	return true;
}

bool
index_has_element(Relation index, ArrayElement *element)
{
	int last = index->rd_index->indnkeyatts - 1;

	if (index->rd_index->indkey.values[last] != 0 || index->rd_opcintype[last] != NUMERICOID ||
		index->rd_opfamily[last] !=
			lookup_type_cache(NUMERICOID, TYPECACHE_BTREE_OPFAMILY)->btree_opf)
		return false;
	if (index->rd_indexprs == NIL)
		return cache_expression(index, element);
	return list_length(index->rd_indexprs) == 1 &&
		   read_element(linitial(index->rd_indexprs), element);
}

Snapshot
writer_snapshot_take(void)
{
	/* Registering the server's snapshot makes a copy, which is ours to change. */
	Snapshot snapshot = RegisterSnapshot(GetLatestSnapshot());

	snapshot->curcid = InvalidCommandId;
	return snapshot;
}

static bool
is_writer_snapshot(Snapshot snapshot)
{
	return snapshot->snapshot_type == SNAPSHOT_MVCC && snapshot->curcid == InvalidCommandId;
}

/*
 * Returns the snapshot to scan under. A serializable scan under an MVCC snapshot locks index pages,
 * which would make the writers of different pools conflict. So there we test each row ourselves.
 */
static Snapshot
prepare(Cursor *cursor, Relation table, Snapshot snapshot)
{
	cursor->snapshot = is_writer_snapshot(snapshot) ? RegisterSnapshot(snapshot) : NULL;
	cursor->tests_visibility = cursor->snapshot && IsolationIsSerializable();
	cursor->row = table_slot_create(table, NULL);
	cursor->table_scan = NULL;
	cursor->index_scan = NULL;
	cursor->key_count = 0;
	cursor->entries = 0;
	cursor->last_entry = PG_INT64_MAX;
	cursor->pages_counted = false;
	cursor->memory = CurrentMemoryContext;
	return cursor->tests_visibility ? SnapshotAny : snapshot;
}

void
cursor_open_table(Cursor *cursor, Relation table, Snapshot snapshot)
{
	snapshot = prepare(cursor, table, snapshot);
	cursor->table_scan = table_beginscan_strat(table, snapshot, 0, NULL, true, false);
}

void
cursor_open_index(Cursor *cursor, Relation table, Relation index, Snapshot snapshot, int equal,
				  bool range)
{
	snapshot = prepare(cursor, table, snapshot);
	for (int i = 0; i < equal; i++)
	{
		KeyType type = key_type_of_column(table, index->rd_index->indkey.values[i]);

		ScanKeyEntryInitializeWithInfo(&cursor->keys[cursor->key_count++], 0, i + 1,
									   BTEqualStrategyNumber, InvalidOid, type.collation,
									   &type.entry->eq_opr_finfo, 0);
	}
	if (range)
	{
		bool numeric = index->rd_opcintype[equal] == NUMERICOID;

		ScanKeyInit(&cursor->keys[cursor->key_count++], equal + 1, BTGreaterEqualStrategyNumber,
					numeric ? F_NUMERIC_GE : F_INT8GE, 0);
		ScanKeyInit(&cursor->keys[cursor->key_count++], equal + 1, BTLessEqualStrategyNumber,
					numeric ? F_NUMERIC_LE : F_INT8LE, 0);
	}
	cursor->index_scan = begin_index_scan(table, index, snapshot, cursor->key_count);
}

void
cursor_seek(Cursor *cursor, const Datum *values)
{
	MemoryContext outer = MemoryContextSwitchTo(cursor->memory);

	cursor->last_entry = PG_INT64_MAX;
	cursor->pages_counted = false;
	cursor->direction = ForwardScanDirection;
	for (int i = 0; i < cursor->key_count; i++)
		cursor->keys[i].sk_argument = values[i];
	if (cursor->index_scan)
		index_rescan(cursor->index_scan, cursor->keys, cursor->key_count, NULL, 0);
	else
		table_rescan(cursor->table_scan, NULL);
	MemoryContextSwitchTo(outer);
}

static bool
is_visible(const Cursor *cursor, Relation table)
{
	return !cursor->tests_visibility ||
		   table_tuple_satisfies_snapshot(table, cursor->row, cursor->snapshot);
}

static bool
next_in_table(Cursor *cursor)
{
	if (!cursor->pages_counted)
		cursor->entries +=
			ENTRIES_FOR_PAGE * (int64) RelationGetNumberOfBlocks(cursor->table_scan->rs_rd);
	cursor->pages_counted = true;
	if (cursor_gave_up(cursor))
		return false;
	while (table_scan_getnextslot(cursor->table_scan, ForwardScanDirection, cursor->row))
		if (is_visible(cursor, cursor->table_scan->rs_rd))
			return true;
	return false;
}

static bool
next_in_index(Cursor *cursor)
{
	IndexScanDesc scan = cursor->index_scan;

	while (scan->xs_heap_continue || index_getnext_tid(scan, cursor->direction))
	{
		CHECK_FOR_INTERRUPTS();
		cursor->entries++;
		if (cursor_gave_up(cursor))
			return false;
		if (index_fetch_heap(scan, cursor->row) && is_visible(cursor, scan->heapRelation))
			return true;
	}
	return false;
}

TupleTableSlot *
cursor_fetch(Cursor *cursor)
{
	MemoryContext outer = MemoryContextSwitchTo(cursor->memory);
	bool found = cursor->index_scan ? next_in_index(cursor) : next_in_table(cursor);

	MemoryContextSwitchTo(outer);
	CHECK_FOR_INTERRUPTS();
	return found ? cursor->row : NULL;
}

void
cursor_close(Cursor *cursor)
{
	if (cursor->row == NULL)
		return;
	if (cursor->index_scan)
		index_endscan(cursor->index_scan);
	else
		table_endscan(cursor->table_scan);
	ExecDropSingleTupleTableSlot(cursor->row);
	cursor->row = NULL;
	if (cursor->snapshot)
		UnregisterSnapshot(cursor->snapshot);
}
