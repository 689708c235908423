/*
 * configuration_lp.h
 *	  The configuration LP of Gilmore and Gomory, solved by column generation.
 *
 * A configuration says how many items of each group share a bin. The program
 * asks for the fewest bins, fractions allowed, that cover all the groups.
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
	int64_t pricing_work; /* of the knapsack search */
	double *centre;		  /* prices at which no column was found to be worth more than a bin */

	/* Both count bins for what the groups have left. A caller may set them. */
	Tick lower_bound; /* raised by what is proven for the rounded sizes */
	Tick cutoff;
} ConfigurationLp;

/* The groups must have items. Everything stays in the current arena. */
extern ConfigurationLp configuration_lp_create(VectorClasses *classes);

/* For a program on groups_rest() of another's groups: takes over the columns that still suit. */
extern void configuration_lp_inherit(ConfigurationLp *program, const ConfigurationLp *parent);

/*
 * Generates columns for what the groups have left, until the value is within the
 * factor 1 + gap of the bound, the bound makes the program useless, no more are
 * found, or about this much work is done. Says whether there is a solution.
 */
extern bool configuration_lp_solve(ConfigurationLp *program, double gap, int64_t work,
								   Budget *budget);

/* Of the solution: its bins, rounded up, and what a column's level has beyond whole bins. */
extern Tick configuration_lp_value(const ConfigurationLp *program);
extern double configuration_lp_fraction(const ConfigurationLp *program, int32_t column);

/* Adds a bin to a partial layout with what the groups still have of the column, if anything. */
extern void configuration_lp_open_bin(const ConfigurationLp *program, int32_t column,
									  Layout *layout);

/* Opens as many bins for each column as the whole part of its level. */
extern void configuration_lp_round_down(const ConfigurationLp *program, Layout *layout);

#endif
