/*
 * priced_lp.c
 *	  The configuration LP for vectors, with a price and a type for each column.
 *
 * This is Gilmore and Gomory's LP for several stock lengths. A column is one way to
 * fill a bin of one type, and costs that type's price. A type in limited stock has a row
 * that caps its columns, whose dual value is a surcharge on its price. An item can also
 * be left out, at a cost that is far above any price and grows with its volume.
 *
 * Each round solves the LP and looks, for each type, for configurations whose dual
 * values add up to more than its price and surcharge. In one dimension a dynamic program
 * does that for all types at once. Otherwise knapsack.c takes the types in turn, and
 * the round ends as soon as a few have given columns.
 *
 * A round that has seen every type proves a lower bound, as Farley's does for one type.
 * Scale the duals until no unlimited bin can hold more than its price. Then take the
 * value of all items, less what each limited bin can hold beyond its price, plus what each
 * bin that a branch asks for costs beyond what it can hold.
 */
#include "packing/offline/priced_vector/priced_lp.h"

#include <math.h>
#include <string.h>

#include "packing/offline/bounds/covering_lp.h"
#include "packing/offline/vector/demand.h"
#include "packing/offline/vector/knapsack.h"
#include "packing/util/lists.h"
#include "packing/util/sort.h"

/* What it costs to leave out an item, in highest prices: for each item, and for a bin's volume. */
#define ITEM_PENALTY 2
#define VOLUME_PENALTY 1000

/* A column must be worth this share more than it costs, which is above the solver's error. */
#define LEAST_GAIN 1e-7

/* More than the relative error of a sum of values in a bound. */
#define ROUNDING 0x1p-38

/* For branch and bound, duals are rounded down to integers, of which the highest is this. */
#define HIGHEST_VALUE 0x1p30

/* Its work limit for each item type is multiplied by 4 whenever it finds nothing. Round figures. */
#define FIRST_PRICING_WORK 500
#define MAX_PRICING_WORK 32000

/* A round ends when this many types have given columns. More mean fewer, longer rounds. */
#define TYPES_IN_A_ROUND 3

/* Beyond this many columns for each row, the less promising are dropped. A round figure. */
#define COLUMNS_FOR_A_ROW 8

/* One round of pricing. */
typedef struct Pricing
{
	PricedLp *lp;
	double *values; /* of each item type, in the LP's unit */
	double *most;	/* for each type, at least the value that one bin can hold */
	int32_t type;	/* for which branch and bound is running */
} Pricing;

static bool
can_run_out(const Instance *instance, int32_t type)
{
	int32_t count = instance->spec.types[type].count;

	return count > 0 && count < instance->items;
}

bool
priced_lp_applies(const Instance *instance)
{
	int32_t limited = 0;

	for (int32_t type = 0; type < instance->spec.type_count; type++)
		limited += can_run_out(instance, type);
	return limited <= MAX_STOCK_ROWS && instance->item_types + limited <= MAX_PRICED_ROWS;
}

static void
list_demands(const PricedLp *lp, double *demands)
{
	for (int32_t item_type = 0; item_type < lp->instance->item_types; item_type++)
		demands[item_type] = lp->left[item_type];
	for (int32_t type = 0; type < lp->instance->spec.type_count; type++)
	{
		if (lp->row_of[type] >= 0)
			demands[lp->row_of[type]] = -fmin(lp->stock[type], lp->instance->items);
		if (lp->branched)
			demands[lp->row_of[type] + 1] = lp->least[type];
	}
}

static double
price_of(const PricedLp *lp, int32_t type)
{
	return (double) lp->instance->spec.types[type].price / lp->unit;
}

/* What a configuration in this type must be worth to improve the LP. */
static double
threshold_of(const PricedLp *lp, int32_t type)
{
	double surcharge = lp->row_of[type] >= 0 ? fmax(0, lp->simplex.duals[lp->row_of[type]]) : 0;

	if (lp->branched)
		surcharge -= fmax(0, lp->simplex.duals[lp->row_of[type] + 1]);
	return fmax(0, price_of(lp, type) + surcharge) * (1 + LEAST_GAIN) + LEAST_GAIN / 10;
}

/* Adds the first "count" of lp->entries as a column. */
static void
add_column(PricedLp *lp, int32_t type, int32_t count)
{
	if (lp->row_of[type] >= 0)
		lp->entries[count++] = (SimplexEntry){lp->row_of[type], -1};
	if (lp->branched)
		lp->entries[count++] = (SimplexEntry){lp->row_of[type] + 1, 1};
	simplex_add_column(&lp->simplex, price_of(lp, type), type, lp->entries, count);
}

/* For each item type, the bin that takes copies of it alone at the least price for each. */
static void
add_plain_columns(PricedLp *lp)
{
	const Instance *instance = lp->instance;
	const Spec *spec = &instance->spec;

	for (int32_t item_type = 0; item_type < instance->item_types; item_type++)
	{
		Tick supply = instance_group(instance, item_type) != 0 ? 1 : lp->left[item_type];
		int32_t best = NO_TYPE;

		host_poll();
		for (int32_t type = 0; type < spec->type_count; type++)
		{
			Tick copies = demand_copies(spec->dims, instance_size(instance, item_type),
										spec->types[type].capacity, supply);

			if (copies > 0 && lp->stock[type] > 0 &&
				(best == NO_TYPE || spec->types[type].price * lp->entries[0].amount <
										spec->types[best].price * copies))
			{
				best = type;
				lp->entries[0] = (SimplexEntry){item_type, (int32_t) copies};
			}
		}
		if (best != NO_TYPE)
			add_column(lp, best, 1);
	}
}

PricedLp
priced_lp_create(const Instance *instance, bool branch_if_small)
{
	const Spec *spec = &instance->spec;
	PricedLp lp = {.instance = instance,
				   .unit = (double) catalogue_highest_price(spec),
				   .row_of = NEW_ARRAY(int32_t, spec->type_count),
				   .left = NEW_ARRAY(int32_t, instance->item_types),
				   .stock = stock_left(spec, NULL),
				   .pricing_work = FIRST_PRICING_WORK,
				   .entries = NEW_ARRAY(SimplexEntry, instance->item_types + 2)};
	double demands[MAX_PRICED_ROWS];
	double penalties[MAX_PRICED_ROWS] = {0};
	int32_t rows = instance->item_types;

	lp.branched = branch_if_small && spec->type_count <= MAX_BRANCHED_TYPES &&
				  rows + 2 * spec->type_count <= MAX_PRICED_ROWS;
	for (int32_t type = 0; type < spec->type_count; type++)
	{
		lp.row_of[type] = lp.branched || can_run_out(instance, type) ? rows++ : -1;

		/* A bin that a branch asks for may stay empty. */
		if (lp.branched)
			penalties[rows++] = price_of(&lp, type);
		if (lp.stock[type] > 0)
			lp.step = common_divisor(lp.step, spec->types[type].price);
	}
	for (int32_t item_type = 0; item_type < instance->item_types; item_type++)
	{
		lp.left[item_type] = instance_count(instance, item_type);
		penalties[item_type] = fmax(
			ITEM_PENALTY, VOLUME_PENALTY * spec_volume(spec, instance_size(instance, item_type)));
	}
	list_demands(&lp, demands);
	lp.simplex = simplex_create(rows, demands, penalties);
	if (length_knapsack_applies(instance))
		lp.lengths = length_knapsack_create(instance);
	add_plain_columns(&lp);
	return lp;
}

PricedLp
priced_lp_copy(const PricedLp *lp)
{
	size_t left_bytes = sizeof(int32_t) * (size_t) lp->instance->item_types;
	size_t stock_bytes = sizeof(int32_t) * (size_t) lp->instance->spec.type_count;
	PricedLp copy = *lp;

	copy.simplex = simplex_copy(&lp->simplex);
	copy.left = memcpy(host_alloc(left_bytes), lp->left, left_bytes);
	copy.stock = memcpy(host_alloc(stock_bytes), lp->stock, stock_bytes);
	return copy;
}

/* Whether the first "count" of lp->entries, in this type, repeat the newest column. */
static bool
repeats_last_column(const PricedLp *lp, int32_t type, int32_t count)
{
	const SimplexColumn *last = &lp->simplex.columns[lp->simplex.column_count - 1];

	return last->label == type && last->entries == count + (lp->row_of[type] >= 0) + lp->branched &&
		   memcmp(lp->simplex.entries + last->first, lp->entries,
				  sizeof(SimplexEntry) * (size_t) count) == 0;
}

void
priced_lp_add_layout(PricedLp *lp, const Layout *layout, Budget *budget)
{
	const Instance *instance = lp->instance;
	SortEntry *items = NEW_ARRAY(SortEntry, instance->items);
	int32_t limit = COLUMNS_FOR_A_ROW * lp->simplex.rows;
	int32_t placed = 0;

	for (int32_t item_type = 0; item_type < instance->item_types; item_type++)
		for (int32_t item = instance->first[item_type]; item < instance->first[item_type + 1];
			 item++)
		{
			host_poll_every(item);
			if (layout->bin[item] != NO_BIN)
				items[placed++] = (SortEntry){(uint64_t) layout->bin[item], item_type};
		}
	sort_entries(items, placed);
	for (int32_t at = 0; at < placed && lp->simplex.column_count < limit;)
	{
		uint64_t bin = items[at].key;
		int32_t count = 0;

		for (; at < placed && items[at].key == bin; at++)
		{
			host_poll_every(at);
			if (count == 0 || lp->entries[count - 1].row != items[at].index)
				lp->entries[count++] = (SimplexEntry){items[at].index, 0};
			lp->entries[count - 1].amount++;
		}
		if (!repeats_last_column(lp, layout->bin_types[bin], count))
			add_column(lp, layout->bin_types[bin], count);
	}
	budget_spend(budget, 15 * (int64_t) instance->items);
	host_free(items);
}

/* Gives each bundle a column, in the type where its best set gains most. */
static void
price_lengths(Pricing *pricing, Budget *budget)
{
	PricedLp *lp = pricing->lp;
	const Spec *spec = &lp->instance->spec;
	LengthKnapsack *knapsack = &lp->lengths;
	double *thresholds = NEW_ARRAY(double, spec->type_count);

	for (int32_t type = 0; type < spec->type_count; type++)
		thresholds[type] = threshold_of(lp, type);
	length_knapsack_solve(knapsack, pricing->values, lp->left, budget);
	for (int32_t at = 0; at < knapsack->bundle_count; at++)
	{
		const Bundle *bundle = &knapsack->bundles[at];
		int32_t best = NO_TYPE;
		double best_gain = 0;

		for (int32_t type = 0; type < spec->type_count; type++)
		{
			double value;

			if (lp->stock[type] == 0 || spec->types[type].capacity[0] < bundle->length)
				continue;
			value = length_knapsack_value(bundle, spec->types[type].capacity[0]);
			pricing->most[type] = value > pricing->most[type] ? value : pricing->most[type];
			if (value - thresholds[type] > best_gain)
			{
				best_gain = value - thresholds[type];
				best = type;
			}
		}
		if (best != NO_TYPE)
			add_column(
				lp, best,
				length_knapsack_items(knapsack, at, spec->types[best].capacity[0], lp->entries));
		budget_spend(budget, 3 * spec->type_count + (best != NO_TYPE ? 30 + at / 2 : 0));
	}
	host_free(thresholds);
}

/* A ConfigurationReport. */
static void
add_configuration(const int32_t *counts, void *context)
{
	const Pricing *pricing = context;
	PricedLp *lp = pricing->lp;
	int32_t count = 0;

	for (int32_t item_type = 0; item_type < lp->instance->item_types; item_type++)
		if (counts[item_type] > 0)
			lp->entries[count++] = (SimplexEntry){item_type, counts[item_type]};
	add_column(lp, pricing->type, count);
}

/* Branch and bound for one type. The values are whole multiples of "grain". */
static void
price_type(Pricing *pricing, int32_t type, double grain, Budget *budget)
{
	PricedLp *lp = pricing->lp;
	const Tick *capacity = lp->instance->spec.types[type].capacity;
	Instance in_type = *lp->instance;
	int64_t values[MAX_PRICED_ROWS];
	Knapsack knapsack = {.instance = &in_type,
						 .supply = lp->left,
						 .threshold = (int64_t) fmin(threshold_of(lp, type) / grain + 1, 0x1p61),
						 .work_limit = lp->pricing_work,
						 .report = add_configuration,
						 .context = pricing};

	for (int32_t item_type = 0; item_type < in_type.item_types; item_type++)
		values[item_type] =
			demand_fits(in_type.spec.dims, instance_size(&in_type, item_type), capacity)
				? (int64_t) (pricing->values[item_type] / grain)
				: 0;

	/* The search divides by the capacities. No item that has a value uses the made-up tick. */
	for (int axis = 0; axis < in_type.spec.dims; axis++)
		in_type.spec.capacity[axis] = tick_max(1, capacity[axis]);
	knapsack.values = values;
	pricing->type = type;
	pricing->most[type] = grain * (double) knapsack_solve(&knapsack, budget);
	budget_spend(budget, 500);
}

/* Says whether it has seen every type. */
static bool
price_types(Pricing *pricing, Budget *budget)
{
	PricedLp *lp = pricing->lp;
	int32_t types = lp->instance->spec.type_count;
	double highest = 0;
	double grain = 1 / HIGHEST_VALUE;
	int32_t seen = 0;

	/* A power of two, so that the rounding below is exact. */
	for (int32_t item_type = 0; item_type < lp->instance->item_types; item_type++)
		highest = fmax(highest, pricing->values[item_type]);
	while (highest > grain * HIGHEST_VALUE)
		grain *= 2;
	while (highest > 0 && 2 * highest < grain * HIGHEST_VALUE)
		grain /= 2;
	for (int32_t item_type = 0; item_type < lp->instance->item_types; item_type++)
		pricing->values[item_type] = grain * floor(pricing->values[item_type] / grain);

	for (int fruitful = 0; seen < types && fruitful < TYPES_IN_A_ROUND && budget->left > 0; seen++)
	{
		int32_t columns = lp->simplex.column_count;

		if (lp->stock[lp->next_type] > 0)
			price_type(pricing, lp->next_type, grain, budget);
		lp->next_type = (lp->next_type + 1) % types;
		fruitful += lp->simplex.column_count > columns;
	}
	return seen == types;
}

static void
raise_bound(const Pricing *pricing)
{
	PricedLp *lp = pricing->lp;
	const Spec *spec = &lp->instance->spec;
	double scale = lp->unit;
	double value = 0;
	double rebate = 0;

	for (int32_t type = 0; type < spec->type_count; type++)
		if (lp->stock[type] >= lp->instance->items && pricing->most[type] > 0)
			scale = fmin(scale, (double) spec->types[type].price / pricing->most[type]);
	for (int32_t type = 0; type < spec->type_count; type++)
	{
		double gain =
			scale * pricing->most[type] * (1 + ROUNDING) - (double) spec->types[type].price;

		if (gain > 0 && lp->stock[type] < lp->instance->items)
			rebate += gain * lp->stock[type];
		else if (gain < 0 && lp->branched)
			value -= gain * lp->least[type];
	}
	for (int32_t item_type = 0; item_type < lp->instance->item_types; item_type++)
		value += scale * pricing->values[item_type] * lp->left[item_type];
	lp->lower_bound =
		tick_max(lp->lower_bound,
				 covering_round_up(value * (1 - ROUNDING), rebate * (1 + ROUNDING), lp->step));
}

/* One round. Says whether it added a column. */
static bool
add_columns(PricedLp *lp, Budget *budget)
{
	const Instance *instance = lp->instance;
	double values[MAX_PRICED_ROWS] = {0};
	Pricing pricing = {lp, values, NEW_ZEROED(double, instance->spec.type_count), 0};
	int32_t columns = lp->simplex.column_count;

	for (int32_t item_type = 0; item_type < instance->item_types; item_type++)
	{
		double dual = lp->simplex.duals[item_type];

		pricing.values[item_type] =
			lp->left[item_type] > 0 && dual > 0x1p-60 && dual < 0x1p60 ? dual : 0;
	}
	if (lp->lengths.instance != NULL)
		price_lengths(&pricing, budget);
	if (lp->lengths.instance != NULL || price_types(&pricing, budget))
		raise_bound(&pricing);
	host_free(pricing.most);
	budget_spend(budget, 200 + 10 * (int64_t) (instance->item_types + instance->spec.type_count));
	return pricing.lp->simplex.column_count > columns;
}

/* A ColumnTest. */
static bool
is_promising(const Simplex *simplex, const SimplexColumn *column, const void *limit)
{
	return simplex_reduced_cost(simplex, column) < *(const double *) limit * column->cost;
}

/* Drops the columns that are furthest from entering, until at most half the limit is left. */
static void
thin_out_columns(PricedLp *lp, Budget *budget)
{
	int32_t most = COLUMNS_FOR_A_ROW * (lp->simplex.rows + 8);
	double limit = 1;

	if (lp->simplex.column_count <= most)
		return;
	for (int pass = 0; pass < 12 && lp->simplex.column_count > most * 2 / 3; pass++)
	{
		limit /= 4;
		budget_spend(budget, 5 * (int64_t) lp->simplex.entry_count);
		simplex_keep_columns(&lp->simplex, is_promising, &limit);
	}
}

bool
priced_lp_solve(PricedLp *lp, PackCost cutoff, int64_t stop, Budget *budget)
{
	while (simplex_solve(&lp->simplex, budget))
	{
		/* The LP's value cannot be lowered by a whole step any more. */
		lp->solved |= simplex_objective(&lp->simplex) * lp->unit <= (double) lp->lower_bound;
		if (lp->solved || lp->lower_bound > cutoff || budget->left <= stop)
			return true;
		thin_out_columns(lp, budget);
		if (add_columns(lp, budget))
			continue;
		if (lp->lengths.instance != NULL || lp->pricing_work >= MAX_PRICING_WORK)
			lp->solved = true;
		else
			lp->pricing_work *= 4;
	}
	return false;
}

/* A ColumnTest: whether enough items and a bin are left for the column. */
static bool
is_available(const Simplex *simplex, const SimplexColumn *column, const void *context)
{
	const PricedLp *lp = context;
	const SimplexEntry *entries = simplex->entries + column->first;

	for (int32_t entry = 0; entry < column->entries; entry++)
		if (entries[entry].row < lp->instance->item_types &&
			entries[entry].amount > lp->left[entries[entry].row])
			return false;
	return lp->stock[column->label] > 0;
}

/* Adds the column again with the items that are left, and makes the old one too dear to stay. */
static void
replace_column(PricedLp *lp, SimplexColumn *column)
{
	const SimplexEntry *entries = lp->simplex.entries + column->first;
	int32_t type = column->label;
	int32_t count = 0;

	for (int32_t entry = 0; entry < column->entries; entry++)
	{
		SimplexEntry old = entries[entry];

		if (old.row < lp->instance->item_types && lp->left[old.row] > 0)
			lp->entries[count++] = (SimplexEntry){
				old.row, old.amount < lp->left[old.row] ? old.amount : lp->left[old.row]};
	}
	if (column->cost > price_of(lp, type))
		return;
	column->cost += 1;
	if (count > 0 && lp->stock[type] > 0)
		add_column(lp, type, count);
}

static bool
change_demands(PricedLp *lp, Budget *budget)
{
	double demands[MAX_PRICED_ROWS];

	lp->lower_bound = 0;
	lp->solved = false;
	lp->pricing_work = FIRST_PRICING_WORK;
	list_demands(lp, demands);
	return simplex_change_demands(&lp->simplex, demands, budget);
}

bool
priced_lp_limit_bins(PricedLp *lp, const int32_t *least, const int32_t *most, Budget *budget)
{
	size_t bytes = sizeof(int32_t) * (size_t) lp->instance->spec.type_count;

	memcpy(lp->least, least, bytes);
	memcpy(lp->stock, most, bytes);
	return change_demands(lp, budget);
}

bool
priced_lp_update(PricedLp *lp, Budget *budget)
{
	Simplex *simplex = &lp->simplex;

	budget_spend(budget, 4 * (int64_t) simplex->entry_count);
	simplex_keep_columns(simplex, is_available, lp);
	if (!change_demands(lp, budget))
		return false;
	for (int32_t position = 0; position < simplex->rows; position++)
	{
		SimplexColumn *column = &simplex->columns[simplex->basis[position]];

		if (column->label != NO_LABEL && !is_available(simplex, column, lp))
			replace_column(lp, column);
	}
	return true;
}
