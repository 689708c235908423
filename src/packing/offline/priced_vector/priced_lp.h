/*
 * priced_lp.h
 *	  The configuration LP for vectors, with a price and a type for each column.
 */
#ifndef PACKING_OFFLINE_PRICED_VECTOR_PRICED_LP_H
#define PACKING_OFFLINE_PRICED_VECTOR_PRICED_LP_H

#include "packing/offline/priced_vector/length_knapsack.h"
#include "packing/offline/priced_vector/stock.h"

/* A step of the simplex method takes time with up to the square of the rows. Round figures. */
#define MAX_PRICED_ROWS 320
#define MAX_STOCK_ROWS 64

/* Branching takes two rows for each type, and its tree grows steeply with them. A round figure. */
#define MAX_BRANCHED_TYPES 12

/*
 * The first rows are the item types. A row for each type in limited stock follows.
 * For branching, every type has such a row, and after it one for the least number of its bins.
 * A column's label is its type.
 */
typedef struct PricedLp
{
	const Instance *instance;
	Simplex simplex;
	double unit;	 /* the price that the LP calls 1 */
	PackCost step;	 /* every cost is a multiple of it */
	int32_t *row_of; /* for each type, or -1 if its stock cannot run out */
	int32_t *left;	 /* the items of each item type that the LP has to cover */
	int32_t *stock;
	bool branched;
	int32_t least[MAX_BRANCHED_TYPES]; /* bins of each type that are still to be paid for */

	PackCost lower_bound; /* proven for placing all those items; a caller may raise it */
	bool solved;		  /* more columns would not help, or none can be found */

	LengthKnapsack lengths; /* if its instance is set */
	int64_t pricing_work;	/* the limit for each item type in branch and bound */
	int32_t next_type;		/* where that goes on */
	SimplexEntry *entries;	/* room for one column */
} PricedLp;

/* Whether the LP of this instance would be small enough. */
extern bool priced_lp_applies(const Instance *instance);

/* All memory is in the current arena. A copy must not be solved at the same time as its source. */
extern PricedLp priced_lp_create(const Instance *instance, bool branch_if_small);
extern PricedLp priced_lp_copy(const PricedLp *lp);

/* Adds the bins of a layout of the LP's instance as columns, for a good start. */
extern void priced_lp_add_layout(PricedLp *lp, const Layout *layout, Budget *budget);

/*
 * Generates columns until the LP is solved, the bound exceeds the cutoff, or the budget
 * is down to "stop". Says whether there is a solution.
 */
extern bool priced_lp_solve(PricedLp *lp, PackCost cutoff, int64_t stop, Budget *budget);

/* For an LP with rows for branching, before any dive. Says whether the LP can go on. */
extern bool priced_lp_limit_bins(PricedLp *lp, const int32_t *least, const int32_t *most,
								 Budget *budget);

/* To be called after "left" and "stock" were lowered. Says whether the LP can go on. */
extern bool priced_lp_update(PricedLp *lp, Budget *budget);

#endif
