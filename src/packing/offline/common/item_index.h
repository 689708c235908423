/*
 * item_index.h
 *	  The boxes or vectors that are still to be placed, indexed by all their sides.
 *
 * Each type has a slot, and slots follow a Z-order curve through the sizes. A
 * tree over them knows the least sides and the foremost type below each node.
 */
#ifndef PACKING_OFFLINE_COMMON_ITEM_INDEX_H
#define PACKING_OFFLINE_COMMON_ITEM_INDEX_H

#include "packing/offline/common/size_keys.h"

#define NO_SLOT (-1)

/* Under a weight limit, boxes are of two kinds by their weight for their volume. */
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
	int visits;			 /* to nodes, after which a search settles for what it has found */
	int32_t first_dense; /* the slots before it hold the light types */
	int32_t leaves;
	struct ItemIndexNode *nodes; /* from 1; leaf l is node leaves + l */
	Word *keys;					 /* the misfit where none is left */
	uint32_t *priorities;
	int32_t *types;
	int32_t *left;
	int64_t work; /* not yet charged to a budget */
} ItemIndex;

/* Above zero; the higher, the sooner a type is offered. */
typedef double (*ItemIndexPriority)(int32_t item_type, const void *context);

/* It is empty until it is refilled. A box is dense if a binful would weigh more than the density.
 */
extern ItemIndex item_index_create(const Instance *instance, double density);
extern void item_index_refill(ItemIndex *index, ItemIndexPriority priority, const void *context);

/* Takes items out of a slot, or puts them back. */
extern void item_index_add(ItemIndex *index, int32_t slot, int32_t count);

/*
 * The foremost type of the kind that fits the room in some turn and is light enough, or
 * NO_SLOT. The search is cut short where it would be slow, and may then miss a
 * type, but never the foremost of all.
 */
extern int32_t item_index_find(ItemIndex *index, const Tick *room, Tick weight, ItemIndexKind kind);

static inline void
item_index_charge(ItemIndex *index, Budget *budget)
{
	budget_spend(budget, index->work);
	index->work = 0;
}

#endif
