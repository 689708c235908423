/*
 * configuration_lp.h
 *	  The configuration LP of Gilmore and Gomory, for vectors.
 *
 * A configuration says how many items of each size class share a bin. The LP asks
 * for the fewest bins, fractions allowed, that cover all items. Its optimum is a
 * strong lower bound, and rounding its solution gives a good packing.
 */
#ifndef PACKING_OFFLINE_VECTOR_CONFIGURATION_LP_H
#define PACKING_OFFLINE_VECTOR_CONFIGURATION_LP_H

#include "packing/offline/common/lp.h"
#include "packing/offline/vector/vector_classes.h"

typedef struct Configuration
{
	int32_t entries;
	int32_t *classes;
	double *counts;
} Configuration;

typedef struct ConfigurationLp
{
	VectorClasses *classes;
	Lp *lp;
	Configuration *columns;
	int32_t columns_allocated;
	int64_t pricing_work; /* the work limit of the knapsack search */
	double *centre;		  /* the last duals at which pricing found no column */

	/* Both count bins for the items that the classes have left. A caller may set them. */
	Tick lower_bound; /* raised by what is proven for the rounded sizes */
	Tick cutoff;	  /* a lower bound this high makes solving pointless */
} ConfigurationLp;

/* The classes must have items. All memory is in the current arena. */
extern ConfigurationLp configuration_lp_create(VectorClasses *classes);

/*
 * For an LP on vector_classes_remaining() of the parent's classes. Copies the
 * parent's columns for which enough items are left.
 */
extern void configuration_lp_inherit(ConfigurationLp *program, const ConfigurationLp *parent);

/*
 * Generates columns for the items that the classes have left, and says whether
 * there is a solution. It stops when the value is within a factor 1 + gap of the
 * lower bound, the bound reaches the cutoff, pricing finds nothing, or about this
 * much work is done.
 */
extern bool configuration_lp_solve(ConfigurationLp *program, double gap, int64_t work,
								   Budget *budget);

/* The solution's number of bins, rounded up; and the fractional part of a column's level. */
extern Tick configuration_lp_value(const ConfigurationLp *program);
extern double configuration_lp_fraction(const ConfigurationLp *program, int32_t column);

/*
 * Adds a bin with this configuration to a partial layout. If a class has too few
 * items left, the bin gets fewer, and if it would be empty it is not opened.
 */
extern void configuration_lp_open_bin(const ConfigurationLp *program, int32_t column,
									  Layout *layout);

/* Opens as many bins for each column as the whole part of its level. */
extern void configuration_lp_round_down(const ConfigurationLp *program, Layout *layout);

#endif
