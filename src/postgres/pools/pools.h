/*
 * pools.h
 *	  Stored pools, opened for the core.
 */
#ifndef POSTGRES_POOLS_H
#define POSTGRES_POOLS_H

#include "postgres/pools/pool_cache.h"
#include "postgres/pools/pool_rows.h"

/* A writer that needs several locks them in order of value, before it reads any items. */
extern StoredPool *stored_pool_lock(Access *access, Datum value);

/* For a reader, who may open it but not save it. */
extern StoredPool *stored_pool_find(Access *access, Datum value);

/* Before a writer changes placements of a pool that is not the one in use. */
extern void stored_pool_select(Access *access, StoredPool *pool);

/* One at a time may be in use, from here until it is saved or closed. */
extern Pool *stored_pool_open(Access *access, StoredPool *pool);
extern void stored_pool_save(Access *access, StoredPool *pool);
extern void stored_pool_close(Access *access, StoredPool *pool);

/* Opens it from the given items rather than from its state: see pool_rebuild(). */
extern Pool *stored_pool_rebuild(Access *access, StoredPool *pool, ItemList *items,
								 bool resets_volumes, Outcome *outcome);

#endif
