/*
 * fractional.c
 *	  Fractional strip packing by column generation, stopped by Farley's bound.
 */
#include "packing/offline/rounding/fractional.h"

#include <math.h>
#include <string.h>

#define COLUMNS_PER_ROUND 64

static void
add_configuration(Fractional *fractional, const Abreast *widths)
{
	int32_t rows[MAX_ABREAST];
	double amounts[MAX_ABREAST];
	int32_t entries = 0;

	for (int slot = 0; slot < widths->count; slot++)
	{
		int32_t entry = 0;

		while (entry < entries && rows[entry] != widths->groups[slot])
			entry++;
		if (entry == entries)
		{
			rows[entries] = widths->groups[slot];
			amounts[entries++] = 0;
		}
		amounts[entry]++;
	}
	if (fractional->count == fractional->room)
	{
		fractional->room = 2 * fractional->room + 16;
		fractional->configurations = host_realloc(
			fractional->configurations, sizeof(StripConfiguration) * (size_t) fractional->room);
	}
	fractional->configurations[fractional->count++] =
		(StripConfiguration){*widths, lp_add_column(fractional->lp, 1, entries, rows, amounts)};
}

/*
 * Each width alone, and a free column by which it gives its place to the next
 * narrower. Those keep the prices in order, which saves most of the rounds.
 */
static void
add_plain_columns(Fractional *fractional)
{
	const WidthGroups *groups = fractional->groups;

	for (int32_t group = 0; group < groups->count; group++)
	{
		Abreast alone = {0, {0}};

		while (alone.count < groups->strip_width / groups->widths[group])
			alone.groups[alone.count++] = (int16_t) group;
		add_configuration(fractional, &alone);
		if (group > 0)
			lp_add_column(fractional->lp, 0, 2, (int32_t[]){group - 1, group}, (double[]){-1, 1});
	}
}

Fractional *
fractional_create(const WidthGroups *groups, const double *heights, int32_t extra_rows,
				  Budget *budget)
{
	Fractional *fractional = NEW_ZEROED(Fractional, 1);
	int32_t rows = groups->count + extra_rows;
	double *demands = NEW_ARRAY(double, rows);

	fractional->groups = groups;
	fractional->unit = groups->area / groups->count;
	fractional->bound = groups->area;
	fractional->budget = budget;
	for (int32_t row = 0; row < rows; row++)
		demands[row] = row < groups->count ? heights[row] / fractional->unit : 1;
	fractional->lp = lp_create(rows, demands);
	host_free(demands);
	width_knapsack_init(&fractional->knapsack, groups, groups->epsilon / 10);
	add_plain_columns(fractional);
	return fractional;
}

void
fractional_seed(Fractional *fractional, const double *heights)
{
	const WidthGroups *groups = fractional->groups;
	double left[MAX_WIDTH_GROUPS];
	int copies[MAX_WIDTH_GROUPS];

	memcpy(left, heights, sizeof(double) * (size_t) groups->count);
	for (;;)
	{
		Abreast widths = {0, {0}};
		Tick room = groups->strip_width;
		double level = INFINITY;

		budget_spend(fractional->budget, 10 * (int64_t) groups->count);
		for (int32_t group = 0; group < groups->count; group++)
		{
			for (copies[group] = 0; left[group] > 0 && groups->widths[group] <= room;
				 copies[group]++)
			{
				widths.groups[widths.count++] = (int16_t) group;
				room -= groups->widths[group];
			}
			if (copies[group] > 0)
				level = fmin(level, left[group] / copies[group]);
		}
		if (widths.count == 0)
			return;
		add_configuration(fractional, &widths);
		for (int32_t group = 0; group < groups->count; group++)
			if (copies[group] > 0)
				left[group] =
					left[group] / copies[group] > level ? left[group] - level * copies[group] : 0;
	}
}

/* The best configuration around any of these groups, if it would improve the LP. */
static void
add_best_around(Fractional *fractional, int32_t first, int32_t end)
{
	const double *prices = lp_prices(fractional->lp);
	Abreast best = {0, {0}};
	double highest = 1 + 1e-6;

	for (int32_t group = first; group < end; group++)
	{
		Abreast widths = width_knapsack_best(&fractional->knapsack, group);
		double price = 0;

		for (int slot = 0; slot < widths.count; slot++)
			price += prices[widths.groups[slot]];
		if (price > highest)
		{
			highest = price;
			best = widths;
		}
	}
	if (best.count > 0)
		add_configuration(fractional, &best);
}

bool
fractional_improve(Fractional *fractional)
{
	int32_t groups = fractional->groups->count;

	if (fractional->columns_solved == lp_columns(fractional->lp) || fractional->budget->left <= 0 ||
		!lp_solve(fractional->lp, fractional->budget))
		return false;
	fractional->columns_solved = lp_columns(fractional->lp);
	width_knapsack_solve(&fractional->knapsack, lp_prices(fractional->lp), fractional->budget);
	for (int32_t part = 0; part < COLUMNS_PER_ROUND; part++)
		add_best_around(fractional, groups * part / COLUMNS_PER_ROUND,
						groups * (part + 1) / COLUMNS_PER_ROUND);
	return true;
}

bool
fractional_is_close(Fractional *fractional, double worth)
{
	if (fractional->groups->count <= FEW_WIDTHS)
		return false;
	if (fractional->knapsack.most > 0)
		fractional->bound = fmax(fractional->bound, worth / fractional->knapsack.most);
	return lp_objective(fractional->lp) * fractional->unit <=
		   (1 + fractional->groups->epsilon / 5) * fractional->bound;
}

double
fractional_worth(const Fractional *fractional, const double *heights)
{
	double worth = 0;

	for (int32_t group = 0; group < fractional->groups->count; group++)
		worth += heights[group] * fractional->knapsack.values[group];
	return worth;
}
