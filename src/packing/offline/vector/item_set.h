/*
 * item_set.h
 *	  The items of one bin, or those of none, with a list of their small subsets.
 */
#ifndef PACKING_OFFLINE_VECTOR_ITEM_SET_H
#define PACKING_OFFLINE_VECTOR_ITEM_SET_H

#include "packing/offline/vector/fit_filter.h"
#include "packing/util/work.h"

/* Subsets are drawn from this many items, which are chosen at random if there are more. */
#define MAX_CANDIDATES 10
#define MAX_SUBSETS 40

#define END_OF_SET (-1)

/* What a bin's worth is counted in. */
#define BIN_SURROGATE (1 << 24)

/* What a search knows of a set of items, all of which adds up. */
typedef struct Totals
{
	uint64_t key;
	int32_t surrogate;
	float penalty; /* how much the search wants them placed */
} Totals;

typedef struct ExchangeItem
{
	Totals totals;
	const Tick *size;	 /* equal pointers for the items of a type */
	int32_t next;		 /* in its bag */
	float added_penalty; /* the weight that it has gained */
} ExchangeItem;

typedef struct ItemSet
{
	int32_t head;
	int candidate_count;
	int subset_count;
	int32_t candidates[MAX_CANDIDATES];
	Totals subsets[MAX_SUBSETS];
	uint16_t members[MAX_SUBSETS]; /* a bit for each loose item */
} ItemSet;

static inline void
item_set_push(ItemSet *set, ExchangeItem *items, int32_t item)
{
	items[item].next = set->head;
	set->head = item;
}

/* The loose item of the lowest bit. */
static inline int32_t
item_set_member(const ItemSet *set, unsigned members)
{
	return set->candidates[__builtin_ctz(members)];
}

/* Both leave the loose items and the subsets of both bags as they were. */
extern void item_set_move(ItemSet *from, unsigned members, ItemSet *to, ExchangeItem *items);
extern void item_set_move_all(ItemSet *from, ItemSet *to, ExchangeItem *items);

/* Returns the number of all its items. */
extern int32_t item_set_choose_candidates(ItemSet *set, const ExchangeItem *items, Random *random);

/*
 * Lists subsets of the loose items, those of fewest first, each measured on top
 * of the base. Only those are kept that pass for the room; all are, without guards.
 */
extern void item_set_list_subsets(ItemSet *set, const ExchangeItem *items, Totals base,
								  uint64_t guards, uint64_t room_key);

#endif
