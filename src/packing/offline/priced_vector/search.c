/*
 * search.c
 *	  What the offline algorithm "auto" runs for vectors in bins of several types.
 *
 * The greedy pass always runs. Then two methods take turns, each turn twice as long as
 * the last. One dives from the configuration LP of all items, if their sizes are few or,
 * in one dimension, can be rounded to few; with few types it also branches. The other packs a few
 *bins anew at a time. It goes first, briefly, since that often meets the bound.
 */
#include "packing/offline/priced_vector/search.h"

#include "packing/offline/bounds/priced_bound.h"
#include "packing/offline/priced_vector/branching.h"
#include "packing/offline/priced_vector/dive.h"
#include "packing/offline/priced_vector/greedy.h"
#include "packing/offline/priced_vector/priced_windows.h"
#include "packing/offline/vector/lengths.h"
#include "packing/offline/vector/vector_classes.h"

/* The length of the first turn: for each row of the LP, and for each item. Round figures. */
#define ROW_WORK 40000
#define ITEM_WORK 30

/*
 * Rows of an LP on rounded sizes. More lose less to rounding, but take longer. On
 * random lengths, half cost 0.1 to 0.3% more, and double 0.2 to 1.2%.
 */
#define ROUNDED_ROWS 64

/*
 * Rounded sizes are also put on a grid of at most so many steps, so that
 * length_knapsack.c can price them. From 512 to 4,096, the cost changed by about
 * 0.1%.
 */
#define GRID_STEPS 2048

/*
 * In several dimensions, the LP is slow to converge if a bin holds more than
 * FEW_IN_A_BIN items and a size has fewer than MANY_REPEATS. It then gets this share
 * of its usual work, which saved 0.1 to 0.4% on such generated and public instances.
 * Round figures.
 */
#define FEW_IN_A_BIN 4
#define MANY_REPEATS 4
#define POOR_LP_SHARE 0.125

typedef struct PricedSearch
{
	Search *search;
	double *values; /* of each item type */
	WindowRecord record;

	/* The LP of all items. */
	bool has_lp;
	PricedLp lp;
	VectorClasses classes; /* its "member" is NULL unless sizes are rounded */
	int dives;
	Branching branching; /* its "open" is NULL until it begins */
} PricedSearch;

static bool
is_complete(const Search *search)
{
	return priced_layout_left_out(search->instance, &search->best) == 0;
}

static bool
goes_on(const Search *search)
{
	return search->budget.left > 0 &&
		   (search->best.cost > search->lower_bound || !is_complete(search));
}

static double
lp_share(const Search *search)
{
	const Instance *instance = search->instance;

	if (instance->spec.dims == 1 || instance->items <= FEW_IN_A_BIN * (int64_t) search->best.bins ||
		instance->items >= MANY_REPEATS * (int64_t) instance->item_types)
		return 1;
	return POOR_LP_SHARE;
}

/* Sizes are rounded up and capacities down, so what fits afterwards did before. */
static void
put_on_grid(Instance *instance)
{
	Spec *spec = &instance->spec;
	Tick step = (spec->capacity[0] + GRID_STEPS - 1) / GRID_STEPS;
	BinType *types = NEW_ARRAY(BinType, spec->type_count);
	Tick *capacities = NEW_ARRAY(Tick, spec->type_count);

	for (int32_t type = 0; type < spec->type_count; type++)
	{
		types[type] = spec->types[type];
		capacities[type] = types[type].capacity[0] / step;
		types[type].capacity = &capacities[type];
	}
	for (int32_t item_type = 0; item_type < instance->item_types; item_type++)
		instance->sizes[item_type] = (instance->sizes[item_type] + step - 1) / step;
	spec->capacity[0] = (spec->capacity[0] + step - 1) / step;
	spec->types = types;
}

static void
create_lp(PricedSearch *priced)
{
	Search *search = priced->search;
	const Instance *instance = search->instance;

	if (priced_lp_applies(instance))
	{
		priced->lp = priced_lp_create(instance, true);
		priced->lp.lower_bound = search->lower_bound;
		priced_lp_add_layout(&priced->lp, &search->best, &search->budget);
		priced->has_lp = true;
	}
	else if (instance->spec.dims == 1 && instance->group_count == 0)
	{
		Layout empty = priced_layout_create(instance);

		priced->classes = vector_classes_create(instance, &empty, 0, ROUNDED_ROWS);
		put_on_grid(&priced->classes.rounded);
		budget_spend(&search->budget, 40 * (int64_t) instance->items);
		host_free(empty.bin);
		host_free(empty.bin_types);
		priced->has_lp = priced_lp_applies(&priced->classes.rounded);
		if (priced->has_lp)
			priced->lp = priced_lp_create(&priced->classes.rounded, false);
	}
}

/* From the rounded sizes back to the real ones, which may fit cheaper bins, or fit at all. */
static Layout
unround(const PricedSearch *priced, const Layout *rounded)
{
	const Instance *instance = priced->search->instance;
	Layout layout = *rounded;

	layout.bin = NEW_ARRAY(int32_t, instance->items);
	for (int32_t item = 0; item < instance->items; item++)
	{
		host_poll_every(item);
		layout.bin[priced->classes.member[item]] = rounded->bin[item];
	}
	priced_layout_downsize(instance, &layout);
	budget_spend(&priced->search->budget, priced_greedy_complete(instance, &layout));
	return layout;
}

static void
dive_once(PricedSearch *priced, int64_t work)
{
	Search *search = priced->search;
	bool rounded = priced->classes.member != NULL;
	PricedDive dive = {!rounded && is_complete(search) ? search->best.cost - 1 : INT64_MAX, work,
					   priced->dives++ > 0, &search->random, &search->budget};
	Arena *scratch = arena_create();
	Arena *outer = arena_switch(scratch);
	PricedLp lp = priced_lp_copy(&priced->lp);
	Layout layout = priced_layout_create(lp.instance);

	if (priced_dive(&dive, &lp, &layout))
	{
		if (rounded)
			layout = unround(priced, &layout);
		if (priced_layout_compare(search->instance, &layout, &search->best) < 0)
		{
			search->best.cost = INT64_MAX;
			(void) search_offer(search, &layout, "configuration_lp");
		}
	}
	arena_switch(outer);
	arena_delete(scratch);
}

/* Goes on solving the LP, and dives. Once it is solved, the rest of a turn goes to branching or
 * more dives. */
static void
take_lp_turn(PricedSearch *priced, int64_t work)
{
	Search *search = priced->search;
	PricedLp *lp = &priced->lp;
	bool exact = priced->classes.member == NULL;
	PackCost cutoff = exact && is_complete(search) ? search->best.cost - 1 : INT64_MAX;
	int64_t stop = search->budget.left - work;

	priced->has_lp = priced_lp_solve(lp, cutoff, stop, &search->budget);
	if (exact)
		search->lower_bound = tick_max(search->lower_bound, lp->lower_bound);
	if (!priced->has_lp || !goes_on(search))
		return;
	for (int32_t row = 0; exact && lp->solved && row < lp->instance->item_types; row++)
		priced->values[row] = lp->simplex.duals[row] * lp->unit;
	dive_once(priced, work);
	if (lp->branched && lp->solved && is_complete(search) && goes_on(search))
	{
		if (priced->branching.open == NULL)
			priced->branching = branching_create(lp);
		branching_run(&priced->branching, search, stop);
	}
	while (search->budget.left > stop + work / 2 && goes_on(search))
		dive_once(priced, work);
}

static void
search_vectors(Search *search)
{
	const Instance *instance = search->instance;
	PricedSearch priced = {.search = search};
	int64_t rows = instance->item_types < MAX_PRICED_ROWS ? instance->item_types : MAX_PRICED_ROWS;
	int64_t turn = ROW_WORK * rows + ITEM_WORK * (int64_t) instance->items;

	for (int32_t item = 0; item < instance->items; item++)
	{
		host_poll_every(item);
		search->best.bin[item] = NO_BIN;
	}
	search->best.cost = search->best.bins = 0;
	search->algorithm = "norm_filling";
	(void) priced_greedy_complete(instance, &search->best);
	if (!goes_on(search))
		return;

	priced.record.diving_share = lp_share(search);
	priced.values = priced_item_values(instance);
	priced_windows_improve(search, priced.values, turn / 16, &priced.record);
	if (goes_on(search))
		create_lp(&priced);
	for (; goes_on(search); turn += turn < INT64_MAX / 8 ? turn : 0)
	{
		if (priced.has_lp)
			take_lp_turn(&priced,
						 priced.lp.solved ? turn : (int64_t) (lp_share(search) * (double) turn));
		if (goes_on(search))
			priced_windows_improve(search, priced.values, turn, &priced.record);
	}

	/* A window sees only some of the items that are left out, and may have freed a bin for others.
	 */
	(void) priced_greedy_complete(instance, &search->best);
}

void
vector_priced_search(Search *search)
{
	if (search->instance->spec.problem->geometric)
		search_lengths_as_vectors(search, search_vectors);
	else
		search_vectors(search);
}
