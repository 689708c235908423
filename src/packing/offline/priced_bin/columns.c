/*
 * columns.c
 *	  Packs many boxes of a few sizes into priced bins, by the configuration LP.
 *
 * The LP has a variable for each way to fill a bin of some type (a pattern), which costs
 * that type's price. Its rows ask for each item type's count, and keep each bin type
 * within its stock. As in Gilmore and Gomory's column generation, the rows' dual values
 * say what each box is worth, and a pattern is added if it is worth more than its price
 * (pricing.c). That search is not exact, so the LP's value is no lower bound.
 *
 * A dive then makes whole bins. It takes the whole part of each pattern's level, or one
 * bin of the highest if all are fractions, and solves again for what is left. Each item
 * type also has a very dear column that leaves it out, so the LP always has a solution.
 */
#include "packing/offline/priced_bin/columns.h"

#include <math.h>

#include "packing/offline/common/lp.h"
#include "packing/offline/priced_bin/pricing.h"

/* Beyond these, the LP or its patterns are too large for the budget. Round figures. */
#define MAX_ITEM_TYPES 200
#define MAX_LIMITED_TYPES 100
#define MAX_BOXES_IN_A_BIN 2000
#define MAX_COLUMNS 3000
#define MAX_SLOTS 400000 /* of all patterns together */

/*
 * Rounding wastes part of a bin for each item type, which only repeats make up for. Below
 * these limits, ruin and recreate makes better use of the work. Round figures.
 */
#define LEAST_REPEATS 3
#define LEAST_BINS 4

/*
 * Solving the LP is dear, so it gets many columns at once, each the best of several tries.
 * A step of the dive adds fewer. Round figures.
 */
#define COLUMNS_FOR_A_ROUND 32
#define COLUMNS_FOR_A_DIVE_STEP 4
#define TRIES_FOR_A_COLUMN 8

/*
 * A column must be worth this much of its price. Generation ends early when rounds have
 * found none for this share of its work. Less of either stops later. Round figures.
 */
#define LEAST_GAIN 1.0005
#define IDLE_SHARE 0.25

/* The dive may take this many times the work of the generation, and then gives up. */
#define MAX_DIVE_WORK 20

#define NO_ROW (-1)

/* Work to charge for writing an item's place. */
#define ITEM_WORK 20

/* Prices are measured in the highest. Column c is pattern c - item_types. */
typedef struct Columns
{
	PricedState *priced;
	const Instance *instance;
	Budget budget;
	Lp *lp;
	double *values;		 /* of each item type */
	int32_t *waiting;	 /* of each item type */
	int32_t *left;		 /* of each bin type */
	int32_t *type_rows;	 /* of each bin type, or NO_ROW if it cannot run out */
	int32_t *used_types; /* those of the patterns with a level, with repeats */
	int32_t used_count;
	BinPattern *patterns;
	int32_t count;
	int64_t slots;
	Pricing pricing;
	Layout layout;
} Columns;

static bool
can_run_out(const PricedState *priced, int32_t type)
{
	return priced->types[type].count < priced->search->instance->items;
}

bool
priced_columns_may_pay(const PricedState *priced)
{
	const Search *search = priced->search;
	const Instance *instance = search->instance;
	int32_t limited = 0;

	for (int32_t type = 0; type < priced->type_count; type++)
		limited += can_run_out(priced, type);
	return instance->item_types <= MAX_ITEM_TYPES && limited <= MAX_LIMITED_TYPES &&
		   instance->items >= LEAST_REPEATS * instance->item_types &&
		   search->best.bins >= LEAST_BINS &&
		   (instance->items - priced->left_out) / search->best.bins <= MAX_BOXES_IN_A_BIN;
}

static double
scaled_price(const PricedState *priced, int32_t type)
{
	return (double) priced->types[type].price /
		   (double) priced->types[priced->type_count - 1].price;
}

static void
set_demands(Columns *columns)
{
	for (int32_t type = 0; type < columns->instance->item_types; type++)
		lp_set_demand(columns->lp, type, columns->waiting[type]);
	for (int32_t type = 0; type < columns->priced->type_count; type++)
		if (columns->type_rows[type] != NO_ROW)
			lp_set_demand(columns->lp, columns->type_rows[type], -columns->left[type]);
}

/* The first values are the boxes' sizes. Leaving a box out costs ten bins or more, by its volume.
 */
static void
create_program(Columns *columns)
{
	const PricedState *priced = columns->priced;
	const Instance *instance = columns->instance;
	double demands[MAX_ITEM_TYPES + MAX_LIMITED_TYPES] = {0};
	double smallest =
		sides_volume(instance_size(instance, instance->item_types - 1), instance->spec.dims);
	int32_t rows = instance->item_types;

	for (int32_t type = 0; type < priced->type_count; type++)
	{
		columns->left[type] = priced->types[type].count;
		columns->type_rows[type] = can_run_out(priced, type) ? rows++ : NO_ROW;
	}
	columns->lp = lp_create(rows, demands);
	for (int32_t type = 0; type < instance->item_types; type++)
	{
		double volume = sides_volume(instance_size(instance, type), instance->spec.dims);

		columns->waiting[type] = instance_count(instance, type);
		columns->values[type] = surrogate_size(&priced->surrogate, type);
		(void) lp_add_column(columns->lp, 10 * fmin(volume / smallest, 1e4), 1, &type,
							 &(double){1});
	}
	set_demands(columns);
}

static void
add_pattern(Columns *columns, const BinPattern *pattern)
{
	int32_t item_types = columns->instance->item_types;
	size_t bytes = sizeof(Slot) * (size_t) pattern->count;
	int32_t rows[MAX_ITEM_TYPES + 1];
	double amounts[MAX_ITEM_TYPES + 1] = {0};
	int32_t entries = 0;

	for (int32_t i = 0; i < pattern->count; i++)
		amounts[pattern->slots[i].item_type]++;
	for (int32_t type = 0; type < item_types; type++)
		if (amounts[type] > 0)
		{
			rows[entries] = type;
			amounts[entries++] = amounts[type];
		}
	if (columns->type_rows[pattern->type] != NO_ROW)
	{
		rows[entries] = columns->type_rows[pattern->type];
		amounts[entries++] = -1;
	}
	(void) lp_add_column(columns->lp, scaled_price(columns->priced, pattern->type), entries, rows,
						 amounts);
	columns->slots += pattern->count;
	columns->patterns[columns->count++] = (BinPattern){
		pattern->type, pattern->count, memcpy(host_alloc(bytes), pattern->slots, bytes)};
}

/* Half of the tries take any type, and the others one that the solution uses. */
static int32_t
draw_type(const Columns *columns)
{
	Random *random = &columns->priced->search->random;

	if (columns->used_count > 0 && random_below(random, 2) == 0)
		return columns->used_types[random_below(random, columns->used_count)];
	return (int32_t) random_below(random, columns->priced->type_count);
}

/* Adds the pattern that is worth most for its price, if that is above "least". Says whether. */
static bool
add_column_for(Columns *columns, int32_t item_type, double least)
{
	Pricing *pricing = &columns->pricing;
	double best = least;

	for (int tries = 0; tries < TRIES_FOR_A_COLUMN; tries++)
	{
		int32_t type = draw_type(columns);
		int32_t row = columns->type_rows[type];
		double price =
			scaled_price(columns->priced, type) + (row != NO_ROW ? lp_duals(columns->lp)[row] : 0);

		if (columns->left[type] == 0 || !priced_takes(columns->priced, type, item_type))
			continue;
		pricing->best_value = best * price;
		pricing_try(pricing, type, item_type);
		if (pricing->best_value > best * price)
			best = pricing->best_value / price;
	}
	if (best > least)
		add_pattern(columns, &pricing->best);
	return best > least;
}

static bool
has_room(const Columns *columns)
{
	return columns->count < MAX_COLUMNS && columns->slots < MAX_SLOTS;
}

/* Looks for a column around each of some waiting item types. Says whether it found any. */
static bool
add_columns(Columns *columns, int32_t wanted, double least)
{
	int32_t item_types = columns->instance->item_types;
	int32_t type = (int32_t) random_below(&columns->priced->search->random, item_types);
	bool found = false;

	for (int32_t step = 0; step < 4 * wanted + item_types && wanted > 0 && has_room(columns);
		 step++)
	{
		type = (type + 1) % item_types;
		if (columns->waiting[type] == 0)
			continue;
		wanted--;
		found |= add_column_for(columns, type, least);
	}
	budget_spend(&columns->budget, 100);
	return found;
}

static double
level_of(const Columns *columns, int32_t pattern)
{
	return lp_level(columns->lp, columns->instance->item_types + pattern);
}

static bool
solve(Columns *columns)
{
	int32_t item_types = columns->instance->item_types;

	if (!lp_solve(columns->lp, &columns->budget))
		return false;
	memcpy(columns->values, lp_duals(columns->lp), sizeof(double) * (size_t) item_types);
	columns->used_count = 0;
	for (int32_t pattern = 0; pattern < columns->count; pattern++)
		if (level_of(columns, pattern) > 0)
			columns->used_types[columns->used_count++] = columns->patterns[pattern].type;
	return true;
}

static bool
generate(Columns *columns, int64_t work)
{
	int64_t idle_since;
	int64_t end = columns->budget.left - work;
	int32_t item_types = columns->instance->item_types;

	(void) add_columns(columns, item_types, 0);
	if (!solve(columns))
		return false;
	idle_since = columns->budget.left;
	while (columns->budget.left > end && has_room(columns) &&
		   (double) (idle_since - columns->budget.left) < IDLE_SHARE * (double) work)
	{
		if (!add_columns(columns, COLUMNS_FOR_A_ROUND, LEAST_GAIN))
			continue;
		if (!solve(columns))
			return false;
		idle_since = columns->budget.left;
	}
	return true;
}

/*
 * Fills a bin by the pattern, unless no box waits for it or its type has run out. A slot for
 * which no box waits is dropped, so that the time stays linear in the items.
 */
static bool
open_bin(Columns *columns, BinPattern *pattern)
{
	const Instance *instance = columns->instance;
	Layout *layout = &columns->layout;
	int32_t used = 0;

	if (columns->left[pattern->type] == 0)
		return false;
	budget_spend(&columns->budget, (int64_t) ITEM_WORK * pattern->count);
	for (int32_t i = 0; i < pattern->count; i++)
	{
		const Slot *slot = &pattern->slots[i];
		int32_t item = instance->first[slot->item_type + 1] - columns->waiting[slot->item_type];

		if (columns->waiting[slot->item_type] == 0)
			continue;
		columns->waiting[slot->item_type]--;
		slot_fill(slot, instance, item, layout->bins, layout);
		pattern->slots[used++] = *slot;
	}
	pattern->count = used;
	if (used == 0)
		return false;
	columns->left[pattern->type]--;
	layout->bin_types[layout->bins++] = pattern->type;
	layout->cost += columns->priced->types[pattern->type].price;
	return true;
}

/* Makes bins of the LP's solution, at least one if it has any. Says whether it did. */
static bool
fix_bins(Columns *columns)
{
	int32_t before = columns->layout.bins;
	int32_t highest = 0;

	for (int32_t pattern = 0; pattern < columns->count; pattern++)
	{
		int32_t bins = (int32_t) (level_of(columns, pattern) + 1e-6);

		while (bins > 0 && open_bin(columns, &columns->patterns[pattern]))
			bins--;
		if (level_of(columns, pattern) > level_of(columns, highest))
			highest = pattern;
	}
	return columns->layout.bins > before ||
		   (columns->count > 0 && level_of(columns, highest) > 1e-6 &&
			open_bin(columns, &columns->patterns[highest]));
}

static void
dive(Columns *columns)
{
	while (fix_bins(columns) && columns->budget.left > 0)
	{
		set_demands(columns);
		if (!solve(columns) ||
			(add_columns(columns, COLUMNS_FOR_A_DIVE_STEP, LEAST_GAIN) && !solve(columns)))
			return;
	}
}

/* What still waits is left out. */
static bool
keep_if_better(Columns *columns)
{
	const Instance *instance = columns->instance;
	PricedState *priced = columns->priced;
	int32_t left_out = 0;
	double volume = 0;

	for (int32_t type = 0; type < instance->item_types; type++)
	{
		left_out += columns->waiting[type];
		volume += columns->waiting[type] *
				  sides_volume(instance_size(instance, type), instance->spec.dims);
		for (int32_t last = 1; last <= columns->waiting[type]; last++)
		{
			host_poll_every(last);
			columns->layout.bin[instance->first[type + 1] - last] = NO_BIN;
		}
	}
	if (!layout_is_better(volume, columns->layout.cost, priced->left_out_volume,
						  priced->search->best.cost))
		return false;
	priced->search->best.cost = INT64_MAX;
	priced->left_out = left_out;
	priced->left_out_volume = volume;
	return search_offer(priced->search, &columns->layout, "configuration_lp");
}

bool
priced_columns_try(PricedState *priced, int64_t work)
{
	const Instance *instance = priced->search->instance;
	int64_t most_work = MAX_DIVE_WORK * work + (int64_t) ITEM_WORK * instance->items;
	Arena *scratch = arena_create();
	Arena *outer = arena_switch(scratch);
	Columns columns = {.priced = priced,
					   .instance = instance,
					   .budget = {.left = most_work},
					   .values = NEW_ARRAY(double, instance->item_types),
					   .waiting = NEW_ARRAY(int32_t, instance->item_types),
					   .left = NEW_ARRAY(int32_t, priced->type_count),
					   .type_rows = NEW_ARRAY(int32_t, priced->type_count),
					   .used_types = NEW_ARRAY(int32_t, MAX_COLUMNS),
					   .patterns = NEW_ARRAY(BinPattern, MAX_COLUMNS),
					   .layout = layout_create(instance)};
	bool gained = false;

	columns.pricing = pricing_create(priced, columns.values, columns.waiting, &columns.budget);
	create_program(&columns);
	if (generate(&columns, work))
	{
		dive(&columns);
		gained = keep_if_better(&columns);
	}
	budget_spend(&priced->search->budget, most_work - columns.budget.left);
	arena_switch(outer);
	arena_delete(scratch);
	return gained;
}
