/*
 * knapsack.h
 *	  Searches for the fillings of one bin that are worth most.
 */
#ifndef PACKING_OFFLINE_VECTOR_KNAPSACK_H
#define PACKING_OFFLINE_VECTOR_KNAPSACK_H

#include "packing/offline/common/instance.h"

/* Receives how many items of each type are in a filling. */
typedef void (*ConfigurationReport)(const int32_t *counts, void *context);

typedef struct Knapsack
{
	const Instance *instance;
	const int64_t *values; /* of one item of each type; at most 2^31 */
	const int32_t *supply; /* the items of each type that may be used */
	int64_t threshold;	   /* only fillings that are worth more are reported */
	int64_t work_limit;	   /* the work to spend on each type */
	ConfigurationReport report;
	void *context;
} Knapsack;

/*
 * Reports up to one good filling for each type. Returns a value that no filling
 * exceeds, which is the best one's, or the threshold, if patience sufficed.
 */
extern int64_t knapsack_solve(const Knapsack *knapsack, Budget *budget);

#endif
