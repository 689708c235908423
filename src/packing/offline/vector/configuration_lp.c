/*
 * configuration_lp.c
 *	  Solves the configuration LP for vectors, by column generation.
 *
 * It starts with one configuration for each size class. Each round solves the LP
 * and has knapsack.c look for configurations whose dual values add up to more than
 * 1, since only those can lower the optimum. Once that search has been stuck,
 * knapsack_table.c takes over if the capacities are small numbers.
 *
 * Every round also proves a lower bound (Farley's): the total dual value of all
 * items, divided by the most that one bin can hold. That is true for any duals, and
 * is computed in integers, so errors in the LP cannot make it false.
 */
#include "packing/offline/vector/configuration_lp.h"

#include <math.h>
#include <string.h>

#include "packing/offline/vector/demand.h"
#include "packing/offline/vector/knapsack_table.h"

/* Duals are rounded down to integers, in which a dual of 1 is this. */
#define BIN_VALUE 0x1p30

/* The solver's own error in a column's dual value, and in a level. */
#define DUAL_NOISE 1e-6
#define LEVEL_NOISE 1e-6

/*
 * Solving goes on until the value is this far below the bound, if it can. The slack
 * helps the rounding that follows, at the cost of more rounds. A round figure.
 */
#define MARGIN 0.05

/*
 * The knapsack's work limit for each size class. It starts low, and is multiplied by
 * 4 whenever pricing finds nothing. Round figures.
 */
#define FIRST_PRICING_WORK 2000
#define MAX_PRICING_WORK 200000

static void
add_column(ConfigurationLp *program, const int32_t *counts)
{
	int32_t rows = program->classes->rounded.item_types;
	Configuration column = {0};

	for (int32_t size_class = 0; size_class < rows; size_class++)
		column.entries += counts[size_class] > 0;
	column.classes = NEW_ARRAY(int32_t, column.entries);
	column.counts = NEW_ARRAY(double, column.entries);
	for (int32_t size_class = 0, entry = 0; size_class < rows; size_class++)
		if (counts[size_class] > 0)
		{
			column.classes[entry] = size_class;
			column.counts[entry++] = counts[size_class];
		}
	if (lp_columns(program->lp) == program->columns_allocated)
	{
		program->columns_allocated = 2 * program->columns_allocated + rows;
		program->columns = host_realloc(program->columns, sizeof(Configuration) *
															  (size_t) program->columns_allocated);
	}
	program->columns[lp_add_column(program->lp, 1, column.entries, column.classes, column.counts)] =
		column;
}

/* Bins that each hold one class can meet any demand, so the LP is always feasible. */
static void
add_single_class_columns(ConfigurationLp *program)
{
	const Instance *rounded = &program->classes->rounded;
	int32_t *counts = NEW_ZEROED(int32_t, rounded->item_types);

	for (int32_t size_class = 0; size_class < rounded->item_types; size_class++)
	{
		counts[size_class] =
			(int32_t) demand_copies(rounded->spec.dims, instance_size(rounded, size_class),
									rounded->spec.capacity, instance_count(rounded, size_class));
		add_column(program, counts);
		counts[size_class] = 0;
	}
	host_free(counts);
}

ConfigurationLp
configuration_lp_create(VectorClasses *classes)
{
	const Instance *rounded = &classes->rounded;
	ConfigurationLp program = {.classes = classes,
							   .pricing_work = FIRST_PRICING_WORK,
							   .centre = NEW_ZEROED(double, rounded->item_types),
							   .cutoff = INT64_MAX};
	double axis_weights[MAX_DIMS];

	program.lp = lp_create(rounded->item_types, program.centre);
	add_single_class_columns(&program);
	demand_axis_weights(rounded, axis_weights);
	for (int32_t size_class = 0; size_class < rounded->item_types; size_class++)
		program.centre[size_class] =
			surrogate_size(rounded->spec.dims, instance_size(rounded, size_class), axis_weights);
	return program;
}

static bool
is_in_supply(const Configuration *column, const int32_t *left)
{
	for (int32_t entry = 0; entry < column->entries; entry++)
		if (column->counts[entry] > left[column->classes[entry]])
			return false;
	return true;
}

void
configuration_lp_inherit(ConfigurationLp *program, const ConfigurationLp *parent)
{
	const int32_t *left = parent->classes->left;
	int32_t parent_rows = parent->classes->rounded.item_types;
	int32_t *row_of = NEW_ARRAY(int32_t, parent_rows);
	int32_t *counts = NEW_ARRAY(int32_t, parent_rows);

	for (int32_t size_class = 0, row = 0; size_class < parent_rows; size_class++)
		if (left[size_class] > 0)
		{
			program->centre[row] = parent->centre[size_class];
			row_of[size_class] = row++;
		}
	for (int32_t number = parent_rows; number < lp_columns(parent->lp); number++)
	{
		const Configuration *column = &parent->columns[number];

		if (!is_in_supply(column, left))
			continue;
		memset(counts, 0, sizeof(int32_t) * (size_t) parent_rows);
		for (int32_t entry = 0; entry < column->entries; entry++)
			counts[row_of[column->classes[entry]]] = (int32_t) column->counts[entry];
		add_column(program, counts);
	}
	program->pricing_work = parent->pricing_work;
	host_free(counts);
	host_free(row_of);
}

/* A ConfigurationReport. Pricing may have used smoothed duals, so this checks the LP's own. */
static void
add_if_profitable(const int32_t *counts, void *context)
{
	ConfigurationLp *program = context;
	const double *duals = lp_duals(program->lp);
	double value = 0;

	for (int32_t size_class = 0; size_class < program->classes->rounded.item_types; size_class++)
		value += duals[size_class] * counts[size_class];
	if (value > 1 + DUAL_NOISE)
		add_column(program, counts);
}

/*
 * Prices at smoothed duals, which lie the share "smoothing" of the way from the
 * LP's duals to the centre. Raises the lower bound, and says whether it added a
 * column. If not, those duals become the centre.
 */
static bool
price_columns(ConfigurationLp *program, double smoothing, Budget *budget)
{
	const Instance *rounded = &program->classes->rounded;
	const int32_t *left = program->classes->left;
	int32_t columns = lp_columns(program->lp);
	int64_t *values = NEW_ARRAY(int64_t, rounded->item_types);
	Knapsack knapsack = {.instance = rounded,
						 .values = values,
						 .supply = left,
						 .threshold = (int64_t) (BIN_VALUE * (1 + DUAL_NOISE)),
						 .work_limit = program->pricing_work,
						 .report = add_if_profitable,
						 .context = program};
	int64_t total = 0;
	int64_t upper_bound;

	for (int32_t size_class = 0; size_class < rounded->item_types; size_class++)
	{
		double dual = smoothing * program->centre[size_class] +
					  (1 - smoothing) * lp_duals(program->lp)[size_class];

		values[size_class] = left[size_class] > 0 ? (int64_t) (fmin(dual, 1) * BIN_VALUE) : 0;
		total += values[size_class] * left[size_class];
	}
	upper_bound = program->pricing_work > FIRST_PRICING_WORK && knapsack_table_pays(&knapsack)
					  ? knapsack_table_solve(&knapsack, budget)
					  : knapsack_solve(&knapsack, budget);
	if ((total + upper_bound - 1) / upper_bound > program->lower_bound)
		program->lower_bound = (total + upper_bound - 1) / upper_bound;
	for (int32_t size_class = 0;
		 size_class < rounded->item_types && lp_columns(program->lp) == columns; size_class++)
		if (left[size_class] > 0)
			program->centre[size_class] = (double) values[size_class] / BIN_VALUE;
	host_free(values);
	return lp_columns(program->lp) > columns;
}

static bool
can_stop(const ConfigurationLp *program, double gap)
{
	return program->lower_bound >= program->cutoff ||
		   lp_objective(program->lp) <= (1 + gap) * (double) program->lower_bound - MARGIN;
}

/*
 * Adds columns, and says whether to go on.
 *
 * The LP's duals swing widely from round to round, and columns that suit steadier
 * ones stay useful longer. So this prices near the centre first, and moves toward
 * the LP's duals only if that finds nothing: the in-out method of Ben-Ameur and
 * Neto.
 */
static bool
find_columns(ConfigurationLp *program, double gap, Budget *budget)
{
	for (int tenths = 9; tenths > 0; tenths -= 2)
		if (can_stop(program, gap) || price_columns(program, tenths / 10.0, budget))
			return !can_stop(program, gap);
	while (!price_columns(program, 0, budget))
	{
		if (can_stop(program, gap) || program->pricing_work >= MAX_PRICING_WORK)
			return false;
		program->pricing_work *= 4;
	}
	return true;
}

bool
configuration_lp_solve(ConfigurationLp *program, double gap, int64_t work, Budget *budget)
{
	int64_t stop = budget->left - work;

	for (int32_t size_class = 0; size_class < program->classes->rounded.item_types; size_class++)
		lp_set_demand(program->lp, size_class, program->classes->left[size_class]);
	while (lp_solve(program->lp, budget))
		if (budget->left <= 0 || budget->left <= stop || !find_columns(program, gap, budget))
			return true;
	return false;
}

Tick
configuration_lp_value(const ConfigurationLp *program)
{
	return (Tick) ceil(lp_objective(program->lp) - LEVEL_NOISE);
}

static int32_t
whole_bins(const ConfigurationLp *program, int32_t column)
{
	return (int32_t) (lp_level(program->lp, column) + LEVEL_NOISE);
}

double
configuration_lp_fraction(const ConfigurationLp *program, int32_t column)
{
	double fraction = lp_level(program->lp, column) - whole_bins(program, column);

	return fraction > LEVEL_NOISE ? fraction : 0;
}

void
configuration_lp_open_bin(const ConfigurationLp *program, int32_t column, Layout *layout)
{
	const Configuration *configuration = &program->columns[column];
	VectorClasses *classes = program->classes;
	bool used = false;

	for (int32_t entry = 0; entry < configuration->entries; entry++)
	{
		int32_t size_class = configuration->classes[entry];
		int32_t end = classes->rounded.first[size_class + 1];
		int32_t *left = &classes->left[size_class];
		int32_t count = (int32_t) fmin(configuration->counts[entry], *left);

		used |= count > 0;
		for (; count > 0; count--, (*left)--)
		{
			host_poll_every(end - *left);
			layout->bin[classes->member[end - *left]] = (int32_t) layout->cost;
		}
	}
	layout->cost += used;
}

void
configuration_lp_round_down(const ConfigurationLp *program, Layout *layout)
{
	for (int32_t column = 0; column < lp_columns(program->lp); column++)
		for (int32_t bins = whole_bins(program, column); bins > 0; bins--)
			configuration_lp_open_bin(program, column, layout);
}
