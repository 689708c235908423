/*
 * memory_store.h
 *	  The items of a pool that is never saved, and so asks its Store for no records.
 */
#ifndef PACKING_POOL_STORE_MEMORY_STORE_H
#define PACKING_POOL_STORE_MEMORY_STORE_H

#include "packing/pool/store/store.h"

/* It lives in the current arena. The spec must outlive it. */
extern Store *memory_store_create(const Spec *spec);

/* The handle that the next item to be added will have; those of removed items come round again. */
extern int64_t memory_store_next_handle(const Store *store);

/* Stores a placed item, and returns its handle. */
extern int64_t memory_store_add(Store *store, const PackItem *item);
extern void memory_store_update(Store *store, const PackItem *item);
extern void memory_store_remove(Store *store, int64_t handle);

/* Lasts until the next item is added. */
extern const PackItem *memory_store_item(const Store *store, int64_t handle);

#endif
