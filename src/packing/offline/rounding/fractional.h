/*
 * fractional.h
 *	  The configuration LP of a 2-D strip, known as fractional strip packing.
 *
 * There is a row for each width class, which demands the total height of its
 * rectangles. A configuration is a set of widths that fit side by side, and its
 * level in the LP is the length of strip that it gets. This is a packing in which
 * rectangles may be sliced across their height.
 */
#ifndef PACKING_OFFLINE_ROUNDING_FRACTIONAL_H
#define PACKING_OFFLINE_ROUNDING_FRACTIONAL_H

#include "packing/offline/common/lp.h"
#include "packing/offline/rounding/width_knapsack.h"

typedef struct StripConfiguration
{
	WidthSet widths;
	int32_t column;
} StripConfiguration;

typedef struct Fractional
{
	const WidthClasses *classes;
	Lp *lp;
	double unit; /* lengths are divided by this, to keep the LP's numbers near 1 */
	WidthKnapsack knapsack;
	StripConfiguration *configurations;
	int32_t count;
	int32_t allocated;
	int32_t columns_solved; /* how many the LP had when it was last solved */
	double bound;			/* on the length: the area, or Farley's bound if that is higher */
	Budget *budget;
} Fractional;

/*
 * There must be at least one class. The extra rows are for the caller's own
 * columns; they follow those of the classes, and each demands 1.
 */
extern Fractional *fractional_create(const WidthClasses *classes, const double *heights,
									 int32_t extra_rows, Budget *budget);

/* Adds the configurations that first fit decreasing makes of these heights, as a good start. */
extern void fractional_seed(Fractional *fractional, const double *heights);

/*
 * One round of column generation: solves the LP and adds configurations that would
 * improve it. Returns false if no column is new since the last round, the budget is
 * spent, or the solver gives up.
 */
extern bool fractional_improve(Fractional *fractional);

/*
 * Whether the solution is proven to be within epsilon / 5 of the LP's optimum.
 * Takes the result of fractional_dual_objective(). With at most FEW_WIDTHS classes
 * it is always false, so that the LP is solved to the end.
 */
extern bool fractional_is_close(Fractional *fractional, double dual_objective);

/* The sum over the classes of their height times their rounded dual value. */
extern double fractional_dual_objective(const Fractional *fractional, const double *heights);

#endif
