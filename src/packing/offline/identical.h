/*
 * identical.h
 *	  Packs a list of items at once, into identical bins or a strip.
 */
#ifndef PACKING_OFFLINE_IDENTICAL_H
#define PACKING_OFFLINE_IDENTICAL_H

#include "packing/model/items.h"
#include "packing/offline/result.h"

/*
 * As offline_pack(), for a spec without a list of types and items that each fit. Only the
 * groups of boxes that are not flat can be heeded. If it would take more than "max_bins",
 * it returns false and changes nothing. Both leave their memory in the current arena.
 */
extern bool identical_pack(const Spec *spec, ItemList *items, bool heed_groups, int32_t max_bins,
						   int64_t work, OfflineResult *result);
extern PackCost identical_bound_of_items(const Spec *spec, const ItemList *items);

#endif
