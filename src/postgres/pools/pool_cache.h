/*
 * pool_cache.h
 *	  What a writer remembers of a packing's pools between its statements.
 */
#ifndef POSTGRES_POOL_CACHE_H
#define POSTGRES_POOL_CACHE_H

#include "postgres/pools/pool_store.h"

#include "lib/ilist.h"

#include "packing/pool/pool.h"

typedef struct StoredPool
{
	KeyNode node; /* its key is the pool's value, spelled as in its row */
	PoolStore store;
	PoolDirectories directories;

	ItemPointerData row;

	/* Who wrote that version of the row, if we did and the core is saved in it. */
	TransactionId writer;

	Pool *core;
	MemoryContext memory; /* of the core; NULL while the pool is not open */
	size_t bytes;		  /* in that context when the pool was last saved */
	dlist_node open_link;
	bool used_in_transaction;
} StoredPool;

static inline Datum
pool_value(const StoredPool *pool)
{
	return pool->node.key;
}

/* All but pool_cache_close() are for writers only. */

/* Zeroed but for its value, if it is not remembered. */
extern StoredPool *pool_cache_enter(Access *access, Datum value);

/* Lasts as long as the pools are remembered. */
extern MemoryContext pool_cache_memory(Access *access);

/* Gives the pool memory for its core, if it has none. May close this pool or others first. */
extern void pool_cache_open(Access *access, StoredPool *pool);
extern void pool_cache_note_saved(Access *access, StoredPool *pool);

/* Frees the core. The directories stay. */
extern void pool_cache_close(Access *access, StoredPool *pool);

#endif
