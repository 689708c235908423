/*
 * item_table.c
 *	  Finding and scanning item rows, in a plain table or across partitions.
 */
#include "postgres/tracking/item_table.h"

#include "access/relation.h"
#include "catalog/partition.h"
#include "catalog/pg_inherits.h"
#include "catalog/pg_type.h"
#include "utils/array.h"
#include "utils/lsyscache.h"

#include "postgres/storage/placements.h"
#include "postgres/tracking/trackable.h"

static void
read_root_columns(const Packing *packing, Relation root, ItemColumns *columns)
{
	if (!triggers_read_columns(packing, root, columns))
		ereport(ERROR, errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
				errmsg("packing \"%s\" has lost the list of its columns", packing->entry.name),
				errdetail("Table \"%s\" lacks its trigger \"%s_rp_columns\".",
						  RelationGetRelationName(root), packing->entry.name),
				errhint("Drop the packing and create it again."));
}

/* A partition may have its columns in another order. */
static void
map_columns(Relation root, const ItemColumns *from, Oid partition, ItemColumns *to)
{
	to->count = from->count;
	for (int role = 0; role < from->count; role++)
		to->number[role] =
			from->number[role] == 0
				? 0
				: get_attnum(partition, NameStr(column_in_role(root, from, role)->attname));
}

bool
item_columns_of(const Packing *packing, Relation relation, ItemColumns *columns)
{
	Oid relid = RelationGetRelid(relation);
	ItemColumns root_columns;
	Relation root;

	if (relid == packing->entry.items)
	{
		read_root_columns(packing, relation, columns);
		return true;
	}
	if (!relation->rd_rel->relispartition ||
		!list_member_oid(get_partition_ancestors(relid), packing->entry.items))
		return false;
	root = relation_open(packing->entry.items, AccessShareLock);
	read_root_columns(packing, root, &root_columns);
	map_columns(root, &root_columns, relid, columns);
	relation_close(root, NoLock);
	return true;
}

static void
check_copy(const ItemTable *table, int role, TableKind kind, int field)
{
	const Table *holder = access_table(table->access, kind);
	Form_pg_attribute copy;
	Form_pg_attribute column;

	if (table->root.columns.number[role] == 0)
		return;
	column = column_in_role(table->root.relation, &table->root.columns, role);
	copy = TupleDescAttr(RelationGetDescr(holder->relation), holder->column[field] - 1);
	if (copy->atttypid != column->atttypid || copy->attcollation != column->attcollation)
		host_fail(FAIL_DAMAGED,
				  "Column \"%s\" of table \"%s\" must have the type and collation of \"%s\".",
				  NameStr(copy->attname), RelationGetRelationName(holder->relation),
				  NameStr(column->attname));
}

/* The types were checked when the packing was made, but a trigger or a dump can be edited. */
static void
read_types(ItemTable *table)
{
	const ItemColumns *columns = &table->root.columns;

	check_copy(table, ROLE_KEY, TABLE_PLACEMENTS, PLACEMENT_ITEM);
	check_copy(table, ROLE_POOL, TABLE_POOLS, FIELD_POOL);
	check_copy(table, ROLE_APART, TABLE_PLACEMENTS, PLACEMENT_APART);
	table->key_type = access_key_type(table->access);
	table->pool_type = access_pool_type(table->access);
	for (int role = ROLE_SIZE; role < columns->count; role++)
	{
		Form_pg_attribute column = column_in_role(table->root.relation, columns, role);
		SizeType *type = &table->size_type[role - ROLE_SIZE];

		if (!size_type_of(column->atttypid, type) ||
			(type->array && columns->count > ROLE_SIZE + 1))
			host_fail(FAIL_DAMAGED, "Column \"%s\" cannot hold a size.", NameStr(column->attname));
		table->size_names.array = type->array;
		table->size_names.column[role - ROLE_SIZE] = pstrdup(NameStr(column->attname));
	}
}

void
item_table_open(ItemTable *table, Access *access)
{
	Leaf *root = &table->root;

	table->access = access;
	table->partitions = NULL;
	table->cursor.row = NULL;
	table->cursor_leaf = NULL;
	root->relid = access->packing->entry.items;
	root->index = NULL;
	root->relation = try_relation_open(root->relid, AccessShareLock);
	if (root->relation == NULL)
		host_fail(FAIL_DAMAGED, "Its item table does not exist.");
	read_root_columns(access->packing, root->relation, &root->columns);
	read_types(table);
}

static void
close_leaf(Leaf *leaf)
{
	if (leaf->index)
		index_close(leaf->index, NoLock);
	relation_close(leaf->relation, NoLock);
}

void
item_table_close(ItemTable *table)
{
	cursor_close(&table->cursor);
	if (table->partitions)
	{
		HASH_SEQ_STATUS scan;
		Leaf *leaf;

		hash_seq_init(&scan, table->partitions);
		while ((leaf = hash_seq_search(&scan)) != NULL)
			close_leaf(leaf);
	}
	close_leaf(&table->root);
}

Leaf *
item_table_leaf(ItemTable *table, Oid relid)
{
	Leaf *leaf;
	bool found;

	if (relid == table->root.relid)
		return &table->root;
	if (table->partitions == NULL)
	{
		HASHCTL control = {
			.keysize = sizeof(Oid), .entrysize = sizeof(Leaf), .hcxt = table->access->memory};

		table->partitions = hash_create("robustpack partitions", 16, &control,
										HASH_ELEM | HASH_BLOBS | HASH_CONTEXT);
	}
	leaf = hash_search(table->partitions, &relid, HASH_ENTER, &found);
	if (!found)
	{
		leaf->index = NULL;
		leaf->relation = relation_open(relid, AccessShareLock);
		map_columns(table->root.relation, &table->root.columns, relid, &leaf->columns);
	}
	return leaf;
}

static void
point_cursor_at(ItemTable *table, Leaf *leaf)
{
	MemoryContext outer = MemoryContextSwitchTo(table->access->memory);

	if (leaf->index == NULL)
		leaf->index = open_identity_index(leaf->relation, &leaf->columns, InvalidOid);
	if (leaf->index == NULL)
		report_no_identity_index(leaf->relation, &leaf->columns);
	cursor_close(&table->cursor);
	cursor_open_index(&table->cursor, leaf->relation, leaf->index, table->access->snapshot,
					  leaf->index->rd_index->indnkeyatts, false);
	table->cursor_leaf = leaf;
	ItemPointerSetInvalid(&table->last_found);
	MemoryContextSwitchTo(outer);
}

static bool
is_packed_in(const ItemTable *table, const Leaf *leaf, TupleTableSlot *row, Datum pool)
{
	NullableDatum its_pool = row_pool(&leaf->columns, row);

	return row_is_active(&leaf->columns, row) && !its_pool.isnull &&
		   (its_pool.value == pool || key_compare(&table->pool_type, its_pool.value, pool) == 0);
}

static TupleTableSlot *
next_packed_row(ItemTable *table, const Leaf *leaf, Datum pool)
{
	TupleTableSlot *row;

	do
		row = cursor_fetch(&table->cursor);
	while (row && !is_packed_in(table, leaf, row, pool));
	return row;
}

static TupleTableSlot *
find_in_index(ItemTable *table, const Leaf *leaf, Datum pool, Datum key)
{
	bool key_first = leaf->index->rd_index->indkey.values[0] == leaf->columns.number[ROLE_KEY];
	const Datum values[] = {key_first ? key : pool, key_first ? pool : key};

	/* Until a deferred constraint is checked, two rows may have one key. */
	if (!leaf->index->rd_index->indimmediate)
	{
		int rows = 0;

		cursor_seek(&table->cursor, values);
		while (next_packed_row(table, leaf, pool))
			if (++rows > 1)
				report_duplicate_item(access_label(table->access, key));
	}
	cursor_seek(&table->cursor, values);
	return next_packed_row(table, leaf, pool);
}

/* A bulk load mostly stores its rows in order of key, so the next lies right behind the last. */
static TupleTableSlot *
find_behind_last(ItemTable *table, const Leaf *leaf, Datum pool, Datum key)
{
	ItemPointerData next = table->last_found;
	TupleTableSlot *row = table->cursor.row;
	NullableDatum its_key;

	if (!ItemPointerIsValid(&next) || !leaf->index->rd_index->indimmediate ||
		leaf->relation->rd_tableam != GetHeapamTableAmRoutine())
		return NULL;
	next.ip_posid++;
	if (!table_tuple_fetch_row_version(leaf->relation, &next, table->access->snapshot, row))
		return NULL;
	its_key = row_role(&leaf->columns, row, ROLE_KEY);
	return !its_key.isnull && key_compare(&table->key_type, its_key.value, key) == 0 &&
				   is_packed_in(table, leaf, row, pool)
			   ? row
			   : NULL;
}

TupleTableSlot *
item_table_find(ItemTable *table, Leaf *leaf, Datum pool, Datum key)
{
	TupleTableSlot *row;

	if (table->cursor_leaf != leaf)
		point_cursor_at(table, leaf);
	row = find_behind_last(table, leaf, pool, key);
	if (row == NULL)
		row = find_in_index(table, leaf, pool, key);
	if (row)
		table->last_found = row->tts_tid;
	return row;
}

List *
item_table_leaves(ItemTable *table)
{
	List *leaves = NIL;
	ListCell *cell;

	foreach (cell, find_all_inheritors(table->root.relid, AccessShareLock, NULL))
		if (get_rel_relkind(lfirst_oid(cell)) == RELKIND_RELATION)
			leaves = lappend(leaves, item_table_leaf(table, lfirst_oid(cell)));
	return leaves;
}

static void
read_size_columns(const ItemTable *table, const ItemColumns *columns, TupleTableSlot *row,
				  Numbers *numbers)
{
	numbers->count = columns->count - ROLE_SIZE;
	numbers->nested = false;
	numbers->copy = NULL;
	for (int i = 0; i < numbers->count; i++)
	{
		numbers->value[i] = slot_getattr(row, columns->number[ROLE_SIZE + i], &numbers->null[i]);
		numbers->type[i] = table->size_type[i].number;
	}
}

static const SizeFault *
read_size(const ItemTable *table, const ItemColumns *columns, TupleTableSlot *row, PackItem *item)
{
	const Settings *settings = table->access->settings;
	Numbers numbers;

	if (table->size_names.array)
		return size_read_datum(settings, &table->size_type[0], row_role(columns, row, ROLE_SIZE),
							   &table->size_names, item);
	read_size_columns(table, columns, row, &numbers);
	return size_read(settings, &numbers, &table->size_names, item);
}

Datum
item_table_size(const ItemTable *table, const Leaf *leaf, TupleTableSlot *row)
{
	Numbers numbers;

	if (table->size_names.array)
		size_numbers(&table->size_type[0], row_role(&leaf->columns, row, ROLE_SIZE).value,
					 &numbers);
	else
		read_size_columns(table, &leaf->columns, row, &numbers);
	for (int i = 0; i < numbers.count; i++)
		numbers.value[i] = NumericGetDatum(numeric_of(numbers.value[i], numbers.type[i]));
	return PointerGetDatum(
		construct_array(numbers.value, numbers.count, NUMERICOID, -1, false, TYPALIGN_INT));
}

const SizeFault *
item_table_read(ItemTable *table, const Leaf *leaf, TupleTableSlot *row, PackItem *item)
{
	const SizeFault *fault = read_size(table, &leaf->columns, row, item);
	NullableDatum pinned = row_role(&leaf->columns, row, ROLE_PINNED);

	if (fault)
		return fault;
	item->pinned = !pinned.isnull && DatumGetBool(pinned.value);
	item->group = group_of(table->access, row_role(&leaf->columns, row, ROLE_APART));
	return NULL;
}

static bool
may_read_sizes(const ItemTable *table)
{
	const ItemColumns *columns = &table->root.columns;

	for (int role = ROLE_SIZE; role < columns->count; role++)
		if (!may_read_all_rows(table->root.relid, columns->number[role]))
			return false;
	return true;
}

const SizeFault *
hide_size(const SizeFault *fault)
{
	SizeFault *redacted = palloc(sizeof(SizeFault));

	*redacted = *fault;
	redacted->detail = "The size is not shown, since you may not read it.";
	return redacted;
}

const SizeFault *
item_table_redact(const ItemTable *table, const SizeFault *fault)
{
	return table->access->keys_are_callers || may_read_sizes(table) ? fault : hide_size(fault);
}
