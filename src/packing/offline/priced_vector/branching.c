/*
 * branching.c
 *	  Branch and price on the number of bins of each type.
 *
 * With one type, the configuration LP rounded up is nearly always the optimum. With
 * several it is not, since the LP buys a fraction of a bin of each. But once the number of
 * bins of every type is whole, it is nearly always right again, and a dive finds a layout.
 *
 * So this splits the problem wherever the LP uses a fractional number of some type, into
 * at most the number below and at least the one above. It takes the branch of the lowest
 * LP value first, and dives where all numbers are whole. If that fails it splits further.
 * A branch with all numbers fixed is given up, and still limits the lower bound.
 */
#include "packing/offline/priced_vector/branching.h"

#include <math.h>
#include <string.h>

#include "packing/offline/priced_vector/dive.h"

/* Each choice of a branch scans the open ones. Beyond this many, new ones are given up. */
#define MAX_OPEN 2048

/* A number of bins this close to a whole one counts as whole. */
#define COUNT_NOISE 1e-3

/* The most work for one LP or one dive, for each row. A round figure. */
#define ROW_WORK 20000

Branching
branching_create(const PricedLp *root)
{
	Branching branching = {priced_lp_copy(root), NEW_ZEROED(Branch, MAX_OPEN), 1, INT64_MAX};

	branching.open[0].lower_bound = root->lower_bound;
	memcpy(branching.open[0].most, root->stock,
		   sizeof(int32_t) * (size_t) root->instance->spec.type_count);
	return branching;
}

static void
give_up(Branching *branching, const Branch *branch)
{
	if (branch->lower_bound < branching->unsettled)
		branching->unsettled = branch->lower_bound;
}

static void
add_branch(Branching *branching, const Branch *branch)
{
	if (branching->open_count < MAX_OPEN)
		branching->open[branching->open_count++] = *branch;
	else
		give_up(branching, branch);
}

static Branch
take_branch(Branching *branching, Budget *budget)
{
	Branch *open = branching->open;
	int32_t best = 0;
	Branch taken;

	for (int32_t at = 1; at < branching->open_count; at++)
		best = open[at].estimate <= open[best].estimate ? at : best;
	budget_spend(budget, 100 + 2 * (int64_t) branching->open_count);
	taken = open[best];
	open[best] = open[--branching->open_count];
	return taken;
}

/* Into at most "most" bins of the type, and more than that. */
static void
split(Branching *branching, const Branch *branch, int32_t type, int32_t most)
{
	Branch fewer = *branch;
	Branch more = *branch;

	fewer.most[type] = most;
	more.least[type] = most + 1;
	add_branch(branching, &more);
	add_branch(branching, &fewer);
}

/* The LP's number of bins of each type. Those that it pays for but leaves empty count too. */
static void
count_bins(const PricedLp *lp, const Branch *branch, double *counts)
{
	const Simplex *simplex = &lp->simplex;

	memset(counts, 0, sizeof(double) * MAX_BRANCHED_TYPES);
	for (int32_t position = 0; position < simplex->rows; position++)
		if (simplex->columns[simplex->basis[position]].label != NO_LABEL)
			counts[simplex->columns[simplex->basis[position]].label] += simplex->levels[position];
	for (int32_t type = 0; type < lp->instance->spec.type_count; type++)
		counts[type] = fmin(fmax(counts[type], branch->least[type]), branch->most[type]);
}

/* The type whose fraction of a bin is worth most, or NO_TYPE if all numbers are whole. */
static int32_t
most_fractional(const Spec *spec, const double *counts)
{
	int32_t best = NO_TYPE;
	double highest = 0;

	for (int32_t type = 0; type < spec->type_count; type++)
	{
		double fraction = fabs(counts[type] - floor(counts[type] + 0.5));

		if (fraction > COUNT_NOISE && fraction * (double) spec->types[type].price > highest)
		{
			highest = fraction * (double) spec->types[type].price;
			best = type;
		}
	}
	return best;
}

static void
dive_in_branch(const Branching *branching, Search *search)
{
	PricedDive dive = {search->best.cost - 1, ROW_WORK * (int64_t) branching->lp.simplex.rows, true,
					   &search->random, &search->budget};
	Arena *scratch = arena_create();
	Arena *outer = arena_switch(scratch);
	PricedLp lp = priced_lp_copy(&branching->lp);
	Layout layout = priced_layout_create(search->instance);

	if (priced_dive(&dive, &lp, &layout) && priced_layout_left_out(search->instance, &layout) == 0)
		(void) search_offer(search, &layout, "configuration_lp");
	arena_switch(outer);
	arena_delete(scratch);
}

/* For whole numbers: splits next to the number of the dearest type that is not fixed yet. */
static void
split_at_whole_number(Branching *branching, const Branch *branch, const double *counts)
{
	for (int32_t type = branching->lp.instance->spec.type_count - 1; type >= 0; type--)
		if (branch->least[type] < branch->most[type])
		{
			int32_t count = (int32_t) (counts[type] + 0.5);

			split(branching, branch, type, count < branch->most[type] ? count : count - 1);
			return;
		}
	give_up(branching, branch);
}

static void
search_branch(Branching *branching, Search *search, Branch *branch)
{
	PricedLp *lp = &branching->lp;
	const Spec *spec = &search->instance->spec;
	Budget *budget = &search->budget;
	double counts[MAX_BRANCHED_TYPES];
	int32_t type;

	if (!priced_lp_limit_bins(lp, branch->least, branch->most, budget))
	{
		give_up(branching, branch);
		return;
	}
	lp->lower_bound = branch->lower_bound;
	if (!priced_lp_solve(lp, search->best.cost - 1,
						 budget->left - ROW_WORK * (int64_t) lp->simplex.rows, budget))
	{
		give_up(branching, branch);
		return;
	}
	branch->lower_bound = lp->lower_bound;
	branch->estimate = simplex_objective(&lp->simplex) * lp->unit;
	if (branch->lower_bound >= search->best.cost)
		return;
	count_bins(lp, branch, counts);
	type = most_fractional(spec, counts);
	if (type != NO_TYPE)
		split(branching, branch, type, (int32_t) counts[type]);
	else
	{
		dive_in_branch(branching, search);
		split_at_whole_number(branching, branch, counts);
	}
}

void
branching_run(Branching *branching, Search *search, int64_t stop)
{
	PackCost bound;

	while (branching->open_count > 0 && search->budget.left > stop && search_goes_on(search))
	{
		Branch branch = take_branch(branching, &search->budget);

		if (branch.lower_bound < search->best.cost)
			search_branch(branching, search, &branch);
	}
	bound = branching->unsettled < search->best.cost ? branching->unsettled : search->best.cost;
	for (int32_t at = 0; at < branching->open_count; at++)
		bound = branching->open[at].lower_bound < bound ? branching->open[at].lower_bound : bound;
	search->lower_bound = tick_max(search->lower_bound, bound);
}
