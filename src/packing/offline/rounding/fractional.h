/*
 * fractional.h
 *	  Fractional strip packing: the configuration LP over groups of widths.
 *
 * Row g asks for a height of group g. A configuration is a set of widths that
 * fit abreast, and its level is the length of strip that it is given.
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
	double unit; /* the length that the LP calls 1 */
	WidthKnapsack knapsack;
	StripConfiguration *configurations;
	int32_t count;
	int32_t allocated;
	int32_t columns_solved;
	double bound; /* a length that it is no use to get below */
	Budget *budget;
} Fractional;

/* Needs a group. The extra rows follow those of the groups, and each asks for 1. */
extern Fractional *fractional_create(const WidthClasses *classes, const double *heights,
									 int32_t extra_rows, Budget *budget);

/* Starts off with the configurations that first fit decreasing makes of these heights. */
extern void fractional_seed(Fractional *fractional, const double *heights);

/*
 * Solves the LP, prices it, and adds configurations that would improve it.
 * Returns false instead if no column is new, or the solver gives up.
 */
extern bool fractional_improve(Fractional *fractional);

/*
 * Takes the least that the demands are worth at the knapsack's values, and says
 * whether to stop, since the solution is within epsilon / 5 of the best.
 */
extern bool fractional_is_close(Fractional *fractional, double dual_objective);

/* The sum of heights times the knapsack's values. */
extern double fractional_dual_objective(const Fractional *fractional, const double *heights);

#endif
