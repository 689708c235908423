/*
 * item_index.h
 *	  An index of the unplaced items, which finds the best one that fits a free space.
 *
 * The caller gives each item type a priority. Each item type has a slot in the
 * index, which counts its unplaced items. Searches return slots.
 */
#ifndef PACKING_OFFLINE_COMMON_ITEM_INDEX_H
#define PACKING_OFFLINE_COMMON_ITEM_INDEX_H

#include "packing/offline/common/size_keys.h"

#define NO_SLOT (-1)

/* Under a weight limit, a search can be confined to the light or to the dense boxes. */
typedef enum ItemIndexKind
{
	INDEX_ANY,
	INDEX_LIGHT,
	INDEX_DENSE
} ItemIndexKind;

typedef struct ItemIndex
{
	const Instance *instance;
	SizeKeys size_keys;
	int visits;			 /* nodes that a search may visit once it has a result */
	int32_t first_dense; /* the slots before it hold the light item types */
	int32_t leaves;
	struct ItemIndexNode *nodes; /* from 1; leaf l is node leaves + l */
	Word *keys;					 /* for each slot; no_fit while it has no items */
	uint32_t *priorities;		 /* for each slot, as are the next two */
	int32_t *types;				 /* its item type */
	int32_t *left;				 /* its unplaced items */
	int64_t work;				 /* not yet charged to a budget */
} ItemIndex;

/* Must be above zero. Of the item types that fit, a search returns the highest. */
typedef double (*ItemIndexPriority)(int32_t item_type, const void *context);

/*
 * The index is empty until item_index_refill(). A box counts as dense if its
 * weight, divided by its volume in bins, exceeds "density".
 */
extern ItemIndex item_index_create(const Instance *instance, double density);

/* Marks all items as unplaced, with new priorities. */
extern void item_index_refill(ItemIndex *index, ItemIndexPriority priority, const void *context);

/* Takes items out of a slot (a negative count), or puts them back. */
extern void item_index_add(ItemIndex *index, int32_t slot, int32_t count);

/*
 * The slot of the highest priority whose items are of this kind, fit the room in
 * some turn, and weigh at most "weight"; or NO_SLOT.
 *
 * A search that would be slow is cut short, and may then return a lower priority or
 * NO_SLOT. But if the unplaced item of the highest priority fits, it is always
 * found.
 */
extern int32_t item_index_find(ItemIndex *index, const Tick *room, Tick weight, ItemIndexKind kind);

/* Charges the work done since the last call to the budget. */
static inline void
item_index_charge(ItemIndex *index, Budget *budget)
{
	budget_spend(budget, index->work);
	index->work = 0;
}

#endif
