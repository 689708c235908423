/*
 * search.c
 *	  What the offline algorithm "auto" runs for vectors, and in which order.
 *
 * The greedy pass always runs. The others follow while work is left and the lower
 * bound is not met: the exact search for a handful of items, first fit decreasing
 * where bins hold few, the configuration LP where sizes are few or can be rounded,
 * and the exchange search for all remaining work. docs/algorithms.md says what each
 * gains.
 */
#include "packing/offline/vector/dive.h"
#include "packing/offline/vector/exchange.h"
#include "packing/offline/vector/exhaustive.h"
#include "packing/offline/vector/first_fit_decreasing.h"
#include "packing/offline/vector/greedy.h"
#include "packing/offline/vector/search.h"
#include "packing/offline/vector/windows.h"

/* More work than any budget holds, and still safe to subtract. */
#define UNLIMITED_WORK (INT64_MAX / 4)

/* The most rows of an LP. Its work grows with their cube. A round figure. */
#define MAX_ROWS 256

/*
 * Rows of the first LP on rounded sizes. More lose less to rounding, but take
 * longer. For 20,000 sizes from 0.2 to 0.5 of a bin, half needs 0.6% more bins, and
 * double 0.1% fewer.
 */
#define COARSE_ROWS 48

/*
 * First fit decreasing is tried up to this many items in a bin, on average. Trying
 * it up to 10 gained nothing on random vectors.
 */
#define FEW_IN_A_BIN 4

/*
 * Where each size has this many items in several dimensions, an LP that was cut short gets
 * a second, longer turn, after the exchange search has had this much. Round figures.
 */
#define MANY_REPEATS 8
#define WORK_BEFORE_SECOND_LP 20000000

/* About what it takes to solve the configuration LP once. */
static int64_t
lp_work(int64_t rows)
{
	return 200000 + 15 * rows * rows * rows;
}

/* The exchange search often meets the bound at once, so it runs briefly before the LP. */
static void
exchange_then_dive(Search *search, int32_t rows)
{
	if (search_goes_on(search))
		windows_improve(search, lp_work(rows) / 2);
	if (search_goes_on(search))
		dive_search(search, rows, 40 * lp_work(rows));
}

/* Where the LP does not apply, and bins hold so few items that each must be well chosen. */
static bool
first_fit_may_pay(const Search *search)
{
	const Instance *instance = search->instance;

	return instance->spec.dims > 1 && instance->spec.dims <= MAX_LANES &&
		   instance->item_types > MAX_ROWS && instance->items <= FEW_IN_A_BIN * search->best.cost;
}

/* No step's length depends on the budget, so a larger budget only goes on for longer. */
void
vector_search(Search *search)
{
	const Instance *instance = search->instance;

	/* The exchange search is slow on many items, and in one dimension rounding loses little. */
	bool round_sizes = instance->spec.dims == 1 && instance->items > MAX_WINDOW_ITEMS;

	search->best.cost = 0;
	search->algorithm = greedy_pack(instance, NULL, &search->best);
	if (search_goes_on(search) && instance->items <= MAX_EXHAUSTIVE_ITEMS)
		exhaustive_search(search);
	if (search_goes_on(search) && first_fit_may_pay(search))
		vector_first_fit_decreasing(search);
	if (search_goes_on(search) && round_sizes && instance->item_types > COARSE_ROWS)
		dive_search(search, COARSE_ROWS, 4 * lp_work(COARSE_ROWS));
	if (instance->item_types <= MAX_ROWS)
		exchange_then_dive(search, instance->item_types);
	else if (round_sizes)
		exchange_then_dive(search, MAX_ROWS);
	if (instance->spec.dims > 1 && instance->item_types <= MAX_ROWS &&
		instance->items >= MANY_REPEATS * instance->item_types)
	{
		if (search_goes_on(search))
			windows_improve(search, WORK_BEFORE_SECOND_LP);
		if (search_goes_on(search))
			dive_search(search, instance->item_types, 1000 * lp_work(instance->item_types));
	}
	if (search_goes_on(search))
		windows_improve(search, UNLIMITED_WORK);
}
