/*
 * length_knapsack.h
 *	  The knapsack in one dimension, for all capacities at once.
 */
#ifndef PACKING_OFFLINE_PRICED_VECTOR_LENGTH_KNAPSACK_H
#define PACKING_OFFLINE_PRICED_VECTOR_LENGTH_KNAPSACK_H

#include "packing/offline/common/instance.h"
#include "packing/offline/common/simplex.h"

/* Some copies of one item type, which are taken together or not at all. */
typedef struct Bundle
{
	int32_t item_type;
	int32_t copies;
	int32_t length;
	double value;

	/* For each room up to the capacity less "length", the most that earlier bundles put into it. */
	const double *earlier;
} Bundle;

typedef struct LengthKnapsack
{
	const Instance *instance;
	Bundle *bundles; /* by rising length */
	int32_t bundle_count;
	double *table;
} LengthKnapsack;

/* Whether the instance has one dimension, no groups, and numbers that keep the table small. */
extern bool length_knapsack_applies(const Instance *instance);

extern LengthKnapsack length_knapsack_create(const Instance *instance);

/* Takes the value and the supply of each item type. The supply is at most the instance's. */
extern void length_knapsack_solve(LengthKnapsack *knapsack, const double *values,
								  const int32_t *supply, Budget *budget);

/* The highest value in this capacity, of the sets whose last bundle this is. It must fit. */
static inline double
length_knapsack_value(const Bundle *bundle, Tick capacity)
{
	return bundle->value + bundle->earlier[capacity - bundle->length];
}

/* Lists that set, with an entry for each item type in it. Returns their number. */
extern int32_t length_knapsack_items(const LengthKnapsack *knapsack, int32_t last, Tick capacity,
									 SimplexEntry *entries);

#endif
