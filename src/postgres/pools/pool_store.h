/*
 * pool_store.h
 *	  A pool's rows of the space and the placements, as the core's Store.
 */
#ifndef POSTGRES_POOL_STORE_H
#define POSTGRES_POOL_STORE_H

#include "postgres/storage/pool_directories.h"

#include "packing/pool/store/store.h"

/* The core's scan over records. It goes through an index or through the directory. */
typedef struct RecordScan
{
	Cursor *cursor;
	const DirectoryEntry *entry; /* the next */
	int64 low;
	int64 high;
	bool falling;
	bool has_begun;
	TreapNode last; /* the key of the record that the directory gave last */
} RecordScan;

typedef struct PoolStore
{
	Store store;
	Access *access; /* of the call that is using it */
	Datum pool;
	RecordScan scan;
	void *unpacked; /* the bytes of the last record, if they were compressed or out of line */
} PoolStore;

extern void pool_store_init(PoolStore *store, Datum pool);

/* Each call does this before the core uses the store. */
extern void pool_store_use(PoolStore *store, Access *access);

#endif
