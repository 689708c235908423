/*
 * pools.h
 *	  Stored pools, opened for the core.
 *
 * A writer keeps a pool open until its transaction ends, since finding the rows
 * again among their dead versions would make a long transaction quadratic.
 */
#ifndef POSTGRES_POOLS_H
#define POSTGRES_POOLS_H

#include "postgres/storage/pool_rows.h"
#include "postgres/storage/pool_store.h"

#include "lib/ilist.h"

typedef struct StoredPool
{
	KeyNode node; /* its key is the pool's value, spelled as in its row */
	PoolStore store;

	ItemPointerData row;

	/* Who wrote that version of the row, if we did and the core is saved in it. */
	TransactionId writer;

	Pool *core;
	MemoryContext memory;
	size_t bytes; /* in that context when the pool was last saved */
	dlist_node open_link;
} StoredPool;

static inline Datum
pool_value(const StoredPool *pool)
{
	return pool->node.key;
}

/* A writer that needs several locks them in order of value, before it reads any items. */
extern StoredPool *stored_pool_lock(Access *access, Datum value);

/* For a reader, who may open it but not save it. */
extern StoredPool *stored_pool_find(Access *access, Datum value);

/* One at a time may be in use, from here until it is saved or closed. */
extern Pool *stored_pool_open(Access *access, StoredPool *pool);
extern void stored_pool_save(Access *access, StoredPool *pool);
extern void stored_pool_close(Access *access, StoredPool *pool);

/* Opens it from the given items rather than from its state: see pool_rebuild(). */
extern Pool *stored_pool_rebuild(Access *access, StoredPool *pool, ItemList *items,
								 Outcome *outcome);

#endif
