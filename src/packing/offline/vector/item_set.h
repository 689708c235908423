/*
 * item_set.h
 *	  The items of one bin, or the unpacked ones, with a list of their small subsets.
 *
 * The exchange search swaps a subset of a bin for a subset of the unpacked items.
 * Listing the subsets with their totals once lets it judge many swaps cheaply.
 */
#ifndef PACKING_OFFLINE_VECTOR_ITEM_SET_H
#define PACKING_OFFLINE_VECTOR_ITEM_SET_H

#include "packing/offline/vector/fit_filter.h"
#include "packing/util/work.h"

/*
 * Subsets are drawn from at most MAX_CANDIDATES items, chosen at random if there are
 * more. More subsets allow better swaps, but make each step slower. Round figures.
 */
#define MAX_CANDIDATES 10
#define MAX_SUBSETS 40

#define END_OF_SET (-1)

/* Surrogate sizes are integers here, and a full bin has this one. */
#define BIN_SURROGATE (1 << 24)

/* What the search knows of an item or a subset. Each field adds up over the members. */
typedef struct Totals
{
	uint64_t key; /* for the fit filter */
	int32_t surrogate;
	float penalty; /* for being unpacked; the search minimises the sum */
} Totals;

typedef struct ExchangeItem
{
	Totals totals;
	const Tick *size; /* the same pointer for all items of an item type */
	int32_t next;	  /* in its set, or END_OF_SET */
	int32_t group;
	float added_penalty; /* what it has gained by staying unpacked */
} ExchangeItem;

/* A linked list of items, and the subsets that were last listed. */
typedef struct ItemSet
{
	int32_t type; /* of a bin, if the spec lists types */
	int32_t head;
	int candidate_count;
	int subset_count;
	int32_t candidates[MAX_CANDIDATES];
	Totals subsets[MAX_SUBSETS];
	uint16_t members[MAX_SUBSETS]; /* of each subset: a bit for each candidate */
} ItemSet;

static inline void
item_set_push(ItemSet *set, ExchangeItem *items, int32_t item)
{
	items[item].next = set->head;
	set->head = item;
}

/* The candidate that the lowest bit of "members" stands for. */
static inline int32_t
item_set_member(const ItemSet *set, unsigned members)
{
	return set->candidates[__builtin_ctz(members)];
}

/* Both move items between the lists only. The candidates and subsets must be listed anew. */
extern void item_set_move(ItemSet *from, unsigned members, ItemSet *to, ExchangeItem *items);
extern void item_set_move_all(ItemSet *from, ItemSet *to, ExchangeItem *items);

/* Chooses the candidates, in random order. Returns the number of all items in the set. */
extern int32_t item_set_choose_candidates(ItemSet *set, const ExchangeItem *items, Random *random);

/*
 * Lists subsets of the candidates, the smallest first and beginning with the empty
 * one. Each subset's totals include "base". Subsets that fail the fit filter
 * against the room are left out; with guards of 0, none is.
 */
extern void item_set_list_subsets(ItemSet *set, const ExchangeItem *items, Totals base,
								  uint64_t guards, uint64_t room_key);

#endif
