/*
 * retype.c
 *	  Tries to fit a layout's items into a cheaper set of bins.
 *
 * First the set is chosen: up to three bins go, and up to two others come that cost
 * less together. Of some such trades, drawn at random, it takes the one that best
 * combines a saving with capacity to spare on every axis. The exchange search then looks
 * for room for the items of the bins that went. Fixing the cost first and searching for
 * a layout second follows the goal-driven search of Gardeyn and Wauters.
 *
 * If the layout leaves items out, price is no object, and the trade adds capacity.
 */
#include "packing/offline/priced_vector/retype.h"

#include <math.h>
#include <string.h>

#include "packing/offline/priced_vector/greedy.h"
#include "packing/offline/vector/demand.h"
#include "packing/offline/vector/exchange.h"

#define MAX_REMOVED 3
#define MAX_ADDED 2

/* Trades that are compared. More find a likelier one, but repeat it more often. A round figure. */
#define DRAWS 12

/* Added to the spare share of an axis, so that savings still rank the trades that leave none. */
#define LEAST_SPARE 1e-4

typedef struct Trade
{
	int32_t removed[MAX_REMOVED]; /* bins */
	int removed_count;
	int32_t added[MAX_ADDED]; /* types */
	int added_count;
	PackCost saving;
	double spare[MAX_DIMS]; /* capacity beyond the load of all items */
	double score;
} Trade;

typedef struct Retype
{
	const Instance *instance;
	const Layout *layout;
	Random *random;
	bool all_placed;
	int32_t *stock;
	double loads[MAX_DIMS];
	Trade none; /* changes nothing */
} Retype;

/* Adds a bin of the type to the trade's totals, or with a sign of -1 removes one. */
static void
count_bin(const Spec *spec, Trade *trade, int32_t type, int sign)
{
	trade->saving -= sign * spec->types[type].price;
	for (int axis = 0; axis < spec->dims; axis++)
		trade->spare[axis] += sign * (double) spec->types[type].capacity[axis];
}

static bool
is_removed(const Trade *trade, int32_t bin)
{
	for (int at = 0; at < trade->removed_count; at++)
		if (trade->removed[at] == bin)
			return true;
	return false;
}

static bool
is_in_stock(const Retype *retype, const Trade *trade, int32_t type)
{
	int32_t left = retype->stock[type];

	for (int at = 0; at < trade->removed_count; at++)
		left += retype->layout->bin_types[trade->removed[at]] == type;
	for (int at = 0; at < trade->added_count; at++)
		left -= trade->added[at] == type;
	return left > 0;
}

/* Above zero if the trade, with one more bin of this type unless that is NO_TYPE, is worth a try.
 */
static double
score_with(const Retype *retype, const Trade *trade, int32_t type)
{
	const Spec *spec = &retype->instance->spec;
	PackCost saving = trade->saving - (type != NO_TYPE ? spec->types[type].price : 0);
	double least = INFINITY;

	for (int axis = 0; axis < spec->dims; axis++)
	{
		double added = type != NO_TYPE ? (double) spec->types[type].capacity[axis] : 0;

		if (retype->loads[axis] > 0)
			least = fmin(least, (trade->spare[axis] + added) / retype->loads[axis]);
	}
	if (!retype->all_placed)
		return 1 + least;
	return saving > 0 && least >= 0 ? (least + LEAST_SPARE) * sqrt((double) saving) : 0;
}

static void
add_type(const Retype *retype, Trade *trade, int32_t type)
{
	trade->added[trade->added_count++] = type;
	count_bin(&retype->instance->spec, trade, type, 1);
}

/* Removes random bins, perhaps adds a random one, and then adds the best one, if any helps. */
static void
draw_trade(const Retype *retype, Trade *trade)
{
	const Spec *spec = &retype->instance->spec;
	const Layout *layout = retype->layout;
	int32_t type = (int32_t) random_below(retype->random, spec->type_count);
	int32_t best = NO_TYPE;

	*trade = retype->none;
	for (int64_t count = random_below(retype->random, MAX_REMOVED) + retype->all_placed;
		 count > 0 && layout->bins > 0; count--)
	{
		int32_t bin = (int32_t) random_below(retype->random, layout->bins);

		if (is_removed(trade, bin))
			continue;
		trade->removed[trade->removed_count++] = bin;
		count_bin(spec, trade, layout->bin_types[bin], -1);
	}
	if (random_below(retype->random, 2) == 0 && is_in_stock(retype, trade, type) &&
		spec->types[type].price < trade->saving)
		add_type(retype, trade, type);
	trade->score = score_with(retype, trade, NO_TYPE);
	for (type = 0; type < spec->type_count; type++)
	{
		double score = is_in_stock(retype, trade, type) ? score_with(retype, trade, type) : 0;

		if (score > trade->score)
		{
			trade->score = score;
			best = type;
		}
	}
	if (best != NO_TYPE)
		add_type(retype, trade, best);
}

/* The layout after the trade, in which the items of the removed bins have none. */
static void
apply_trade(const Retype *retype, const Trade *trade, Window *window)
{
	const Layout *layout = retype->layout;
	int32_t *numbers = NEW_ARRAY(int32_t, layout->bins);

	for (int32_t bin = 0; bin < layout->bins; bin++)
	{
		numbers[bin] = is_removed(trade, bin) ? NO_BIN : window->bins;
		if (numbers[bin] != NO_BIN)
			window->bin_types[window->bins++] = layout->bin_types[bin];
	}
	for (int at = 0; at < trade->added_count; at++)
		window->bin_types[window->bins++] = trade->added[at];
	for (int32_t item = 0; item < window->items; item++)
		window->bin[item] = layout->bin[item] != NO_BIN ? numbers[layout->bin[item]] : NO_BIN;
}

/* Whether each item without a bin fits one of the window's, were that empty. */
static bool
each_item_fits(const Instance *instance, const Window *window)
{
	const Spec *spec = &instance->spec;

	for (int32_t item = 0; item < window->items; item++)
	{
		const Tick *size = instance_size(instance, window->item_type[item]);
		bool fits = window->bin[item] != NO_BIN;

		for (int32_t bin = 0; bin < window->bins && !fits; bin++)
			fits = demand_fits(spec->dims, size, spec->types[window->bin_types[bin]].capacity);
		if (!fits)
			return false;
	}
	return true;
}

/* To place all items, the axes count by how scarce they are. To place the most volume, equally. */
static void
choose_axis_weights(const Retype *retype, const Trade *trade, double *axis_weights)
{
	const Spec *spec = &retype->instance->spec;
	double shares[MAX_DIMS];
	double supply[MAX_DIMS] = {0};
	double sum = 0;

	for (int axis = 0; axis < spec->dims; axis++)
	{
		supply[axis] = retype->all_placed ? fmax(1, retype->loads[axis] + trade->spare[axis])
										  : (double) spec->capacity[axis];
		shares[axis] = retype->all_placed ? retype->loads[axis] / supply[axis] : 1;
	}
	demand_scarcity(spec->dims, shares, axis_weights);
	for (int axis = 0; axis < spec->dims; axis++)
	{
		axis_weights[axis] /= supply[axis];
		sum += axis_weights[axis] * (double) spec->capacity[axis];
	}
	for (int axis = 0; axis < spec->dims; axis++)
		axis_weights[axis] /= sum;
}

static Retype
retype_create(const Instance *instance, const Layout *layout, Random *random)
{
	const Spec *spec = &instance->spec;
	Retype retype = {.instance = instance,
					 .layout = layout,
					 .random = random,
					 .all_placed = priced_layout_left_out(instance, layout) == 0,
					 .stock = stock_left(spec, layout)};

	demand_totals(instance, retype.loads);
	for (int axis = 0; axis < spec->dims; axis++)
	{
		retype.loads[axis] *= (double) spec->capacity[axis];
		retype.none.spare[axis] = -retype.loads[axis] * (1 - 1e-12);
	}
	for (int32_t bin = 0; bin < layout->bins; bin++)
		count_bin(spec, &retype.none, layout->bin_types[bin], 1);
	retype.none.saving = 0;
	return retype;
}

bool
retype_try(const Instance *instance, const Layout *layout, Layout *result, int64_t work,
		   Random *random, Budget *budget)
{
	const Spec *spec = &instance->spec;
	Retype retype = retype_create(instance, layout, random);
	double axis_weights[MAX_DIMS];
	ExchangeSettings settings = {instance, axis_weights, 0, work, 0};
	Window window = {0, instance->items, instance_item_types(instance), result->bin,
					 NEW_ARRAY(int32_t, layout->bins + MAX_ADDED)};
	Trade best = retype.none;

	for (int draw = 0; draw < DRAWS; draw++)
	{
		Trade trade;

		draw_trade(&retype, &trade);
		trade.score *= 1 + random_fraction(random);
		if (trade.score > best.score)
			best = trade;
	}
	budget_spend(budget, DRAWS * (60 + (int64_t) spec->type_count * (6 + 3 * spec->dims)));
	apply_trade(&retype, &best, &window);
	if (window.bins == 0 ||
		(retype.all_placed && (best.score <= 0 || !each_item_fits(instance, &window))))
		return false;
	choose_axis_weights(&retype, &best, axis_weights);
	exchange_fill(&settings, &window, random, budget);
	result->bins = window.bins;
	memcpy(result->bin_types, window.bin_types, sizeof(int32_t) * (size_t) window.bins);
	priced_layout_downsize(instance, result);
	budget_spend(budget, priced_greedy_complete(instance, result));
	return true;
}
