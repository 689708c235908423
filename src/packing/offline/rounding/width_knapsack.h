/*
 * width_knapsack.h
 *	  Finds the widths of highest total dual value that fit across a strip.
 */
#ifndef PACKING_OFFLINE_ROUNDING_WIDTH_KNAPSACK_H
#define PACKING_OFFLINE_ROUNDING_WIDTH_KNAPSACK_H

#include "packing/offline/rounding/width_classes.h"

/* Widths that fit side by side, by their classes. A class may occur several times. */
typedef struct WidthSet
{
	int count;
	int16_t classes[MAX_ACROSS];
} WidthSet;

/*
 * The duals are rounded down to integer values, and for those the answer is exact.
 * So value / most is a dual-feasible function (see dual_feasible.h) whatever the
 * duals were, and errors in the LP cannot make a bound false.
 */
typedef struct WidthKnapsack
{
	const WidthClasses *classes;
	int32_t scale; /* the integer value of a dual of 1 */
	int32_t values[MAX_WIDTH_CLASSES];
	int32_t most;  /* the highest value that fits; 0 before the first solution */
	Tick *least;   /* for each value up to that, the least width that reaches it */
	int16_t *last; /* and one class in that solution */
} WidthKnapsack;

/* Rounding lowers the total dual value of a set of widths by at most "error". */
extern void width_knapsack_init(WidthKnapsack *knapsack, const WidthClasses *classes, double error);
extern void width_knapsack_solve(WidthKnapsack *knapsack, const double *duals, Budget *budget);

/* The most valuable set of widths that includes one of this class. */
extern WidthSet width_knapsack_best(const WidthKnapsack *knapsack, int32_t width_class);

/* The lower bound on the strip's length that the last solution proves, for any allowed turns. */
extern Tick width_knapsack_bound(const WidthKnapsack *knapsack, const Instance *instance);

#endif
