/*
 * item_search.h
 *	  Reading the items of a bin, a group or a stretch of a strip. Each appends them in no order.
 */
#ifndef POSTGRES_ITEM_SEARCH_H
#define POSTGRES_ITEM_SEARCH_H

#include "postgres/storage/placements.h"

/* Bin 0 stands for the whole pool. Items that wait for a bin are left out, here and of a group. */
extern void placements_read_bin(Access *access, Datum pool, int32 bin, ItemList *items);
extern void placements_read_group(Access *access, Datum pool, int32 group, int32 most,
								  ItemList *items);

/* A strip's items that start in [from, to) along it. False if no index can find them. */
extern bool placements_read_stretch(Access *access, Datum pool, Tick from, Tick to,
									ItemList *items);

/* Unlike the others, in order: the first so many waiting items with a later number of arrival. */
extern void placements_read_waiting(Access *access, Datum pool, int64 after_arrival, int32 most,
									ItemList *items);

#endif
