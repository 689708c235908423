/*
 * priced.h
 *	  Packs a list of items at once, into bins that differ or can run out.
 */
#ifndef PACKING_OFFLINE_PRICED_H
#define PACKING_OFFLINE_PRICED_H

#include "packing/model/items.h"
#include "packing/offline/result.h"

/*
 * As offline_solve(), for items that each fit some type that exists. Without a list of
 * types, max_bins is the count of the only one. Memory is left in the current arena.
 */
extern OfflineResult priced_pack(const Spec *spec, ItemList *items, bool heed_groups, int64_t work);

/* For placing all items, whatever their groups. */
extern PackCost priced_bound_of_items(const Spec *spec, const ItemList *items);

#endif
