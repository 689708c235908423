/*
 * knapsack.h
 *	  Finds the configurations of highest value: the pricing step of the configuration LP.
 */
#ifndef PACKING_OFFLINE_VECTOR_KNAPSACK_H
#define PACKING_OFFLINE_VECTOR_KNAPSACK_H

#include "packing/offline/common/instance.h"

/* Receives how many items of each item type are in a configuration. */
typedef void (*ConfigurationReport)(const int32_t *counts, void *context);

typedef struct Knapsack
{
	const Instance *instance;
	const int64_t *values; /* of one item of each item type; at most 2^31 */
	const int32_t *supply; /* how many of each may be used */
	int64_t threshold;	   /* only configurations of a higher value are reported */
	int64_t work_limit;	   /* for the search that starts from each item type */
	ConfigurationReport report;
	void *context;
} Knapsack;

/*
 * Reports up to one good configuration for each item type. Returns an upper bound
 * on the value of any configuration. If no search met the work limit, that is the
 * best value, or the threshold if that is higher.
 */
extern int64_t knapsack_solve(const Knapsack *knapsack, Budget *budget);

#endif
