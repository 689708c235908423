/*
 * dive.c
 *	  Makes a layout from the priced configuration LP, by diving.
 *
 * Each step opens the whole bins of the LP's solution, or if there are none, one bin for
 * the column with the largest fraction. The LP is then solved again for the items that
 * are left. A dive never backs up. Instead the caller dives again, or frees some bins
 * and dives on their items alone.
 */
#include "packing/offline/priced_vector/dive.h"

#include <math.h>

#include "packing/offline/priced_vector/greedy.h"

/* A level this close below a whole number counts as it. That is far above the solver's error. */
#define LEVEL_NOISE 1e-3

/* In a varied dive, a fraction counts up to this much more at random. A round figure. */
#define FRACTION_NOISE 0.5

/* Opens a bin with what is left of the column's items, if any is. Says whether it did. */
static bool
open_bin(PricedLp *lp, const SimplexColumn *column, Layout *layout)
{
	const Instance *instance = lp->instance;
	const SimplexEntry *entries = lp->simplex.entries + column->first;
	bool used = false;

	for (int32_t entry = 0; entry < column->entries && lp->stock[column->label] > 0; entry++)
	{
		int32_t row = entries[entry].row;

		if (row >= instance->item_types)
			continue;
		for (int32_t count = entries[entry].amount; count > 0 && lp->left[row] > 0; count--)
		{
			int32_t item = instance->first[row + 1] - lp->left[row]--;

			host_poll_every(item);
			layout->bin[item] = layout->bins;
			used = true;
		}
	}
	if (used)
		(void) stock_open_bin(&instance->spec, lp->stock, layout, column->label);
	if (used && lp->branched && lp->least[column->label] > 0)
		lp->least[column->label]--;
	return used;
}

/* With "hold_back", each column opens up to two bins fewer, which leaves the rest more choice. */
static bool
open_whole_bins(const PricedDive *dive, PricedLp *lp, Layout *layout, bool hold_back)
{
	const Simplex *simplex = &lp->simplex;
	int32_t before = layout->bins;

	for (int32_t position = 0; position < simplex->rows; position++)
	{
		const SimplexColumn *column = &simplex->columns[simplex->basis[position]];
		int64_t bins = (int64_t) fmin(fmax(0, simplex->levels[position]) + LEVEL_NOISE, MAX_ITEMS);

		if (column->label == NO_LABEL)
			continue;
		if (hold_back && bins > 0)
			bins -= random_below(dive->random, 3);
		while (bins > 0 && open_bin(lp, column, layout))
			bins--;
	}
	return layout->bins > before;
}

static bool
open_largest_fraction(const PricedDive *dive, PricedLp *lp, Layout *layout)
{
	const Simplex *simplex = &lp->simplex;
	const SimplexColumn *best = NULL;
	double highest = 0;

	for (int32_t position = 0; position < simplex->rows; position++)
	{
		const SimplexColumn *column = &simplex->columns[simplex->basis[position]];
		double score = simplex->levels[position];

		if (column->label == NO_LABEL || score < LEVEL_NOISE)
			continue;
		if (dive->varied)
			score = fmin(score, 1) + FRACTION_NOISE * random_fraction(dive->random);
		if (score > highest)
		{
			highest = score;
			best = column;
		}
	}
	return best != NULL && open_bin(lp, best, layout);
}

static bool
items_are_left(const PricedLp *lp)
{
	for (int32_t item_type = 0; item_type < lp->instance->item_types; item_type++)
		if (lp->left[item_type] > 0)
			return true;
	return false;
}

/* Opens the next bins, and says whether there were any. */
static bool
take_step(const PricedDive *dive, PricedLp *lp, Layout *layout)
{
	bool hold_back = dive->varied && layout->bins == 0 && random_below(dive->random, 2) == 0;

	return open_whole_bins(dive, lp, layout, hold_back) || open_largest_fraction(dive, lp, layout);
}

bool
priced_dive(const PricedDive *dive, PricedLp *lp, Layout *layout)
{
	Budget *budget = dive->budget;
	int64_t stop = budget->left - dive->work;

	budget_spend(budget, 1000 + (int64_t) lp->simplex.rows * lp->simplex.rows / 2 +
							 4 * (int64_t) lp->instance->items);
	while (take_step(dive, lp, layout) && items_are_left(lp) && budget->left > stop)
	{
		/* No step takes over a tenth of what is left, so that the last ones get some too. */
		int64_t step_ends = budget->left - (budget->left - stop) / 10;
		PackCost cutoff = dive->cutoff - layout->cost;

		if (!priced_lp_update(lp, budget) || !priced_lp_solve(lp, cutoff, step_ends, budget))
			break;
		if (lp->lower_bound > cutoff)
			return false;
	}
	if (!budget_spend(budget, 8 * (int64_t) lp->instance->items))
		return false;
	priced_layout_downsize(lp->instance, layout);
	budget_spend(budget, priced_greedy_complete(lp->instance, layout));
	return true;
}
