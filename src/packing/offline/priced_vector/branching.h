/*
 * branching.h
 *	  Branch and price on the number of bins of each type.
 */
#ifndef PACKING_OFFLINE_PRICED_VECTOR_BRANCHING_H
#define PACKING_OFFLINE_PRICED_VECTOR_BRANCHING_H

#include "packing/offline/priced_vector/priced_lp.h"

/* The layouts that use from "least" to "most" bins of each type. */
typedef struct Branch
{
	PackCost lower_bound;
	double estimate; /* the LP's value in the branch that this was split from */
	int32_t least[MAX_BRANCHED_TYPES];
	int32_t most[MAX_BRANCHED_TYPES];
} Branch;

typedef struct Branching
{
	PricedLp lp;
	Branch *open; /* the branches that are still to be searched */
	int32_t open_count;
	PackCost unsettled; /* the least bound of those that were given up */
} Branching;

/* From the solved LP of a search's instance, which must have rows for branching. */
extern Branching branching_create(const PricedLp *root);

/*
 * For a search whose best layout places every item. Offers layouts and raises the lower
 * bound, until the budget is down to "stop" or no branch is open.
 */
extern void branching_run(Branching *branching, Search *search, int64_t stop);

#endif
