/*
 * width_knapsack.h
 *	  The most valuable widths that fit across a strip: the pricing of its LP.
 */
#ifndef PACKING_OFFLINE_ROUNDING_WIDTH_KNAPSACK_H
#define PACKING_OFFLINE_ROUNDING_WIDTH_KNAPSACK_H

#include "packing/offline/rounding/width_classes.h"

/* Widths that fit side by side. */
typedef struct WidthSet
{
	int count;
	int16_t classes[MAX_ACROSS];
} WidthSet;

/*
 * Prices are rounded down to whole values, and for those the answer is exact.
 * So value / most is a dual-feasible function, whatever the prices were.
 */
typedef struct WidthKnapsack
{
	const WidthClasses *classes;
	int32_t scale; /* the value of a price of 1 */
	int32_t values[MAX_WIDTH_CLASSES];
	int32_t most;  /* the highest value that fits; 0 before the first solution */
	Tick *least;   /* for each value up to that, the least width that reaches it */
	int16_t *last; /* and a group that it uses */
} WidthKnapsack;

/* Rounding costs a full strip at most the given part of a price of 1. */
extern void width_knapsack_init(WidthKnapsack *knapsack, const WidthClasses *classes, double error);
extern void width_knapsack_solve(WidthKnapsack *knapsack, const double *duals, Budget *budget);

/* The most valuable widths that include one of this group. */
extern WidthSet width_knapsack_best(const WidthKnapsack *knapsack, int32_t width_class);

/* What the last solution proves about the instance, for any turns that its spec allows. */
extern Tick width_knapsack_bound(const WidthKnapsack *knapsack, const Instance *instance);

#endif
