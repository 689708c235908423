/*
 * fractional.c
 *	  Solves the configuration LP of a 2-D strip by column generation.
 *
 * There are too many configurations to list. So the LP starts with a few, and each
 * round solves it, reads its dual values, and asks a knapsack (width_knapsack.c)
 * for configurations whose duals add up to more than 1. Those are the ones that
 * would shorten the strip.
 *
 * The duals, divided by the knapsack's optimum, are feasible for the full LP. Their
 * objective is thus a lower bound (Farley's), which shows when the solution is
 * close enough to stop.
 */
#include "packing/offline/rounding/fractional.h"

#include <math.h>
#include <string.h>

/* More columns in a round mean fewer rounds, but a larger LP. A round figure. */
#define COLUMNS_PER_ROUND 64

static void
add_configuration(Fractional *fractional, const WidthSet *widths)
{
	int32_t rows[MAX_ACROSS];
	double amounts[MAX_ACROSS];
	int32_t entries = 0;

	for (int slot = 0; slot < widths->count; slot++)
	{
		int32_t entry = 0;

		while (entry < entries && rows[entry] != widths->classes[slot])
			entry++;
		if (entry == entries)
		{
			rows[entries] = widths->classes[slot];
			amounts[entries++] = 0;
		}
		amounts[entry]++;
	}
	if (fractional->count == fractional->allocated)
	{
		fractional->allocated = 2 * fractional->allocated + 16;
		fractional->configurations =
			host_realloc(fractional->configurations,
						 sizeof(StripConfiguration) * (size_t) fractional->allocated);
	}
	fractional->configurations[fractional->count++] =
		(StripConfiguration){*widths, lp_add_column(fractional->lp, 1, entries, rows, amounts)};
}

/*
 * Adds a configuration of each width alone, so that the LP is feasible. Also adds a
 * column of no cost that lets a class use the space of the next wider one. Those
 * force the duals to fall with the width, which saves most of the rounds.
 */
static void
add_plain_columns(Fractional *fractional)
{
	const WidthClasses *classes = fractional->classes;

	for (int32_t width_class = 0; width_class < classes->count; width_class++)
	{
		WidthSet alone = {0, {0}};

		while (alone.count < classes->strip_width / classes->widths[width_class])
			alone.classes[alone.count++] = (int16_t) width_class;
		add_configuration(fractional, &alone);
		if (width_class > 0)
			lp_add_column(fractional->lp, 0, 2, (int32_t[]){width_class - 1, width_class},
						  (double[]){-1, 1});
	}
}

Fractional *
fractional_create(const WidthClasses *classes, const double *heights, int32_t extra_rows,
				  Budget *budget)
{
	Fractional *fractional = NEW_ZEROED(Fractional, 1);
	int32_t rows = classes->count + extra_rows;
	double *demands = NEW_ARRAY(double, rows);

	fractional->classes = classes;
	fractional->unit = classes->area / classes->count;
	fractional->bound = classes->area;
	fractional->budget = budget;
	for (int32_t row = 0; row < rows; row++)
		demands[row] = row < classes->count ? heights[row] / fractional->unit : 1;
	fractional->lp = lp_create(rows, demands);
	host_free(demands);
	width_knapsack_init(&fractional->knapsack, classes, classes->epsilon / 10);
	add_plain_columns(fractional);
	return fractional;
}

void
fractional_seed(Fractional *fractional, const double *heights)
{
	const WidthClasses *classes = fractional->classes;
	double left[MAX_WIDTH_CLASSES];
	int copies[MAX_WIDTH_CLASSES];

	memcpy(left, heights, sizeof(double) * (size_t) classes->count);
	for (;;)
	{
		WidthSet widths = {0, {0}};
		Tick room = classes->strip_width;
		double level = INFINITY;

		budget_spend(fractional->budget, 10 * (int64_t) classes->count);
		for (int32_t width_class = 0; width_class < classes->count; width_class++)
		{
			for (copies[width_class] = 0;
				 left[width_class] > 0 && classes->widths[width_class] <= room;
				 copies[width_class]++)
			{
				widths.classes[widths.count++] = (int16_t) width_class;
				room -= classes->widths[width_class];
			}
			if (copies[width_class] > 0)
				level = fmin(level, left[width_class] / copies[width_class]);
		}
		if (widths.count == 0)
			return;
		add_configuration(fractional, &widths);
		for (int32_t width_class = 0; width_class < classes->count; width_class++)
			if (copies[width_class] > 0)
				left[width_class] = left[width_class] / copies[width_class] > level
										? left[width_class] - level * copies[width_class]
										: 0;
	}
}

/* Adds the best configuration that contains one of these classes, if it would improve the LP. */
static void
add_best_around(Fractional *fractional, int32_t first, int32_t end)
{
	const double *duals = lp_duals(fractional->lp);
	WidthSet best = {0, {0}};
	double highest = 1 + 1e-6;

	for (int32_t width_class = first; width_class < end; width_class++)
	{
		WidthSet widths = width_knapsack_best(&fractional->knapsack, width_class);
		double value = 0;

		for (int slot = 0; slot < widths.count; slot++)
			value += duals[widths.classes[slot]];
		if (value > highest)
		{
			highest = value;
			best = widths;
		}
	}
	if (best.count > 0)
		add_configuration(fractional, &best);
}

bool
fractional_improve(Fractional *fractional)
{
	int32_t classes = fractional->classes->count;

	if (fractional->columns_solved == lp_columns(fractional->lp) || fractional->budget->left <= 0 ||
		!lp_solve(fractional->lp, fractional->budget))
		return false;
	fractional->columns_solved = lp_columns(fractional->lp);
	width_knapsack_solve(&fractional->knapsack, lp_duals(fractional->lp), fractional->budget);
	for (int32_t part = 0; part < COLUMNS_PER_ROUND; part++)
		add_best_around(fractional, classes * part / COLUMNS_PER_ROUND,
						classes * (part + 1) / COLUMNS_PER_ROUND);
	return true;
}

bool
fractional_is_close(Fractional *fractional, double dual_objective)
{
	if (fractional->classes->count <= FEW_WIDTHS)
		return false;
	if (fractional->knapsack.most > 0)
		fractional->bound = fmax(fractional->bound, dual_objective / fractional->knapsack.most);
	return lp_objective(fractional->lp) * fractional->unit <=
		   (1 + fractional->classes->epsilon / 5) * fractional->bound;
}

double
fractional_dual_objective(const Fractional *fractional, const double *heights)
{
	double dual_objective = 0;

	for (int32_t width_class = 0; width_class < fractional->classes->count; width_class++)
		dual_objective += heights[width_class] * fractional->knapsack.values[width_class];
	return dual_objective;
}
