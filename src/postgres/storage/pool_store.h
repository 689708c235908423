/*
 * pool_store.h
 *	  A pool's rows of the space and the placements, as the core's Store.
 */
#ifndef POSTGRES_POOL_STORE_H
#define POSTGRES_POOL_STORE_H

#include "postgres/storage/access.h"
#include "postgres/storage/record_directory.h"

#include "packing/pool/store/store.h"

/* The core's scan over records. It goes through an index or through the directory. */
typedef struct RecordScan
{
	Cursor *cursor;
	const DirectoryEntry *entry; /* the next */
	int64 low;
	int64 high;
	bool falling;
} RecordScan;

typedef struct PoolStore
{
	Store store;
	Access *access; /* of the call that is using it */
	Datum pool;
	RecordScan scan;
	void *unpacked; /* the bytes of the last record, if they were compressed or out of line */

	/* A writer makes a directory once the indexes have shown it many dead row versions. */
	MemoryContext directory_parent; /* NULL if it may not have one */
	RecordDirectory *directory;
	TransactionId last_writer; /* of ours, of the pool's rows */
	int64 searches;
	int64 dead_entries;
	int64 dead_entries_at_attempt;
} PoolStore;

/*
 * "store" is zeroed or was in use. A directory goes in "memory", which is NULL if others may update
 * the rows between our calls.
 */
extern void pool_store_reset(PoolStore *store, MemoryContext memory);

/*
 * After a rollback that has left us the pool's lock, and "last_writer" as the (sub)transaction that
 * wrote the pool last.
 */
extern void pool_store_follow_rollbacks(PoolStore *store, TransactionId last_writer);

/* Each call does this before the core uses the store. */
extern void pool_store_use(PoolStore *store, Access *access, Datum pool);

#endif
