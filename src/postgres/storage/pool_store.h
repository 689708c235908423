/*
 * pool_store.h
 *	  A pool's rows of the space and the placements, as the core's Store.
 */
#ifndef POSTGRES_POOL_STORE_H
#define POSTGRES_POOL_STORE_H

#include "postgres/storage/access.h"

#include "packing/pool/store/store.h"

typedef struct PoolStore
{
	Store store;
	Access *access; /* of the call that is using it */
	Datum pool;
	Cursor *cursor;
	void *unpacked; /* the bytes of the last record, if they were compressed or out of line */
} PoolStore;

extern void pool_store_init(PoolStore *store, Datum pool);

/* Each call does this before the core uses the store. */
extern void pool_store_use(PoolStore *store, Access *access);

#endif
