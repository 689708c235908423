/*
 * table.h
 *	  A pool's tables in memory: a store that is strict about how it is used.
 */
#ifndef TEST_TABLE_H
#define TEST_TABLE_H

#include "packing/pool/store/store.h"

typedef struct Table
{
	Store store;
	ItemList items;		/* by rising handle */
	BinRecord *records; /* in order of room, then id */
	int32_t record_count;
	uint8_t *state; /* what pool_save() returned */
	size_t state_length;

	/* Returns in reverse what has no order, and seems full of dead versions. */
	bool contrary;

	/* Has no index on the positions in a strip, like a table that version 1.0 made. */
	bool unindexed;

	int dims;
	Arena *arena;
	int64_t last_handle;
	int32_t cursor;
	int32_t cursor_end;
	int cursor_step;
	uint8_t *lent; /* the bytes of the last record read, freed at the next call */
} Table;

/* Each is in an arena of its own, a child of the current one. */
extern Table *table_create(const Spec *spec);
extern Table *table_copy(const Spec *spec, const Table *table);

extern void table_set_state(Table *table, const uint8_t *state, size_t length);

extern PackItem *table_find_item(const Table *table, int64_t handle);
extern void table_insert_item(Table *table, const PackItem *item);
extern void table_delete_item(Table *table, int64_t handle);

#endif
