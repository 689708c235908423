/*
 * record_store.h
 *	  A Store that keeps a pool's records in memory, quickly enough for large pools.
 */
#ifndef TEST_RECORD_STORE_H
#define TEST_RECORD_STORE_H

#include "packing/pool/store/store.h"

/* It lives in the current arena, and reads its items from the other store. */
extern Store *record_store_create(Store *items);

#endif
