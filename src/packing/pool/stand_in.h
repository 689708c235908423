/*
 * stand_in.h
 *	  Items of one size can take each other's places, unless they are pinned or in a group.
 */
#ifndef PACKING_POOL_STAND_IN_H
#define PACKING_POOL_STAND_IN_H

#include "packing/model/placement.h"

/* The same for items that could stand in for each other and lie alike within their bins. */
extern uint64_t item_slot_hash(const Spec *spec, const PackItem *item);

/* Swaps places in "to", so that each place that an equal item has in "from" goes to that item. */
extern void let_items_stand_in(const Spec *spec, const ItemList *from, ItemList *to);

#endif
