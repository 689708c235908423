/*
 * item_table.h
 *	  Reading the rows of a tracked table, past its rights and row security.
 */
#ifndef POSTGRES_ITEM_TABLE_H
#define POSTGRES_ITEM_TABLE_H

#include "postgres/storage/access.h"

#include "utils/hsearch.h"

#include "postgres/tracking/triggers.h"
#include "postgres/values/sizes.h"

/* The item table itself or one of its partitions. */
typedef struct Leaf
{
	Oid relid;
	Relation relation;
	ItemColumns columns;
	Relation index; /* opened at the first lookup */
} Leaf;

typedef struct ItemTable
{
	Access *access;
	Leaf root;
	HTAB *partitions;
	KeyType key_type;
	KeyType pool_type;
	SizeType size_type[MAX_NUMBERS];
	SizeNames size_names;

	/* One for all leaves, so that a thousand partitions do not pin a thousand buffers. */
	Cursor cursor;
	const Leaf *cursor_leaf;
	ItemPointerData last_found;
} ItemTable;

/* The columns of the item table or a partition. False if the relation is neither. */
extern bool item_columns_of(const Packing *packing, Relation relation, ItemColumns *columns);

extern void item_table_open(ItemTable *table, Access *access);
extern void item_table_close(ItemTable *table);

extern Leaf *item_table_leaf(ItemTable *table, Oid relid);

/* The row that is to be packed under this pool and key, or NULL. It lasts until the next call. */
extern TupleTableSlot *item_table_find(ItemTable *table, Leaf *leaf, Datum pool, Datum key);

/* Every Leaf that can hold rows. */
extern List *item_table_leaves(ItemTable *table);

/* The row's size, pin and group as an item, or what is wrong with the size. */
extern const SizeFault *item_table_read(ItemTable *table, const Leaf *leaf, TupleTableSlot *row,
										PackItem *item);

/* The size of a row that item_table_read() has accepted, as a numeric[]. */
extern Datum item_table_size(const ItemTable *table, const Leaf *leaf, TupleTableSlot *row);

/* The fault without the size, unless the caller gave that or may read it. */
extern const SizeFault *item_table_redact(const ItemTable *table, const SizeFault *fault);
extern const SizeFault *hide_size(const SizeFault *fault);

/* Null if the role has no column. */
static inline NullableDatum
row_role(const ItemColumns *columns, TupleTableSlot *row, int role)
{
	NullableDatum datum = {.isnull = true};

	if (columns->number[role] != 0)
		datum.value = slot_getattr(row, columns->number[role], &datum.isnull);
	return datum;
}

static inline bool
row_is_active(const ItemColumns *columns, TupleTableSlot *row)
{
	NullableDatum active = row_role(columns, row, ROLE_ACTIVE);

	return columns->number[ROLE_ACTIVE] == 0 || (!active.isnull && DatumGetBool(active.value));
}

static inline NullableDatum
row_pool(const ItemColumns *columns, TupleTableSlot *row)
{
	return columns->number[ROLE_POOL] != 0 ? row_role(columns, row, ROLE_POOL) : PRESENT(ONLY_POOL);
}

#endif
