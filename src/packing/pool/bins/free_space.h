/*
 * free_space.h
 *	  Keeping a record's free space, and its key in the index, up to date.
 */
#ifndef PACKING_POOL_BINS_FREE_SPACE_H
#define PACKING_POOL_BINS_FREE_SPACE_H

#include "packing/pool/bins/bin_set.h"

/* Call after any change to a bin or section. An empty bin's record may be gone afterwards. */
extern void record_reindex(Bins *bins, Record *record);

/* Works out a record's free space anew from all its items, and ends any hold on it. */
extern void record_recompute_space(Bins *bins, Record *record, const ItemList *items,
								   const Indexes *residents);

/* A bin that will run out of weight before space has this room plus the weight that it has left. */
#define ROOM_BY_WEIGHT (MAX_ROOM + 1)

#endif
