/*
 * configurations.c
 *	  The configuration LP of Gilmore and Gomory, solved by column generation.
 */
#include "packing/offline/vector/configurations.h"

#include <math.h>
#include <string.h>

#include "packing/offline/vector/demand.h"
#include "packing/offline/vector/knapsack.h"

/* Prices become whole numbers, in which a bin costs this, so that the bound is exact. */
#define BIN_VALUE 0x1p30

/* What the solver's own error may add to the value of a column that it has already. */
#define PRICE_NOISE 1e-6
#define LEVEL_NOISE 1e-6

/* Rounding goes better from a solution that has this much of a bin to spare. */
#define MARGIN 0.05

/* Of the knapsack search. */
#define FIRST_PATIENCE 2000
#define MOST_PATIENCE 200000

static void
add_column(Configurations *program, const int32_t *counts)
{
	int32_t rows = program->groups->rounded.item_types;
	Configuration column = {0};

	for (int32_t group = 0; group < rows; group++)
		column.entries += counts[group] > 0;
	column.groups = NEW_ARRAY(int32_t, column.entries);
	column.counts = NEW_ARRAY(double, column.entries);
	for (int32_t group = 0, entry = 0; group < rows; group++)
		if (counts[group] > 0)
		{
			column.groups[entry] = group;
			column.counts[entry++] = counts[group];
		}
	if (lp_columns(program->lp) == program->column_room)
	{
		program->column_room = 2 * program->column_room + rows;
		program->columns =
			host_realloc(program->columns, sizeof(Configuration) * (size_t) program->column_room);
	}
	program->columns[lp_add_column(program->lp, 1, column.entries, column.groups, column.counts)] =
		column;
}

/* Any demand can be met by bins that each hold one group. */
static void
add_pure_columns(Configurations *program)
{
	const Instance *rounded = &program->groups->rounded;
	int32_t *counts = NEW_ZEROED(int32_t, rounded->item_types);

	for (int32_t group = 0; group < rounded->item_types; group++)
	{
		counts[group] =
			(int32_t) demand_copies(rounded->spec.dims, instance_size(rounded, group),
									rounded->spec.capacity, instance_count(rounded, group));
		add_column(program, counts);
		counts[group] = 0;
	}
	host_free(counts);
}

Configurations
configurations_create(Groups *groups)
{
	const Instance *rounded = &groups->rounded;
	Configurations program = {.groups = groups,
							  .patience = FIRST_PATIENCE,
							  .centre = NEW_ZEROED(double, rounded->item_types),
							  .useless_from = INT64_MAX};
	double prices[MAX_DIMS];

	program.lp = lp_create(rounded->item_types, program.centre);
	add_pure_columns(&program);
	demand_prices(rounded, prices);
	for (int32_t group = 0; group < rounded->item_types; group++)
		program.centre[group] =
			demand_worth(rounded->spec.dims, instance_size(rounded, group), prices);
	return program;
}

static bool
is_in_supply(const Configuration *column, const int32_t *left)
{
	for (int32_t entry = 0; entry < column->entries; entry++)
		if (column->counts[entry] > left[column->groups[entry]])
			return false;
	return true;
}

void
configurations_inherit(Configurations *program, const Configurations *parent)
{
	const int32_t *left = parent->groups->left;
	int32_t parent_rows = parent->groups->rounded.item_types;
	int32_t *row_of = NEW_ARRAY(int32_t, parent_rows);
	int32_t *counts = NEW_ARRAY(int32_t, parent_rows);

	for (int32_t group = 0, row = 0; group < parent_rows; group++)
		if (left[group] > 0)
		{
			program->centre[row] = parent->centre[group];
			row_of[group] = row++;
		}
	for (int32_t number = parent_rows; number < lp_columns(parent->lp); number++)
	{
		const Configuration *column = &parent->columns[number];

		if (!is_in_supply(column, left))
			continue;
		memset(counts, 0, sizeof(int32_t) * (size_t) parent_rows);
		for (int32_t entry = 0; entry < column->entries; entry++)
			counts[row_of[column->groups[entry]]] = (int32_t) column->counts[entry];
		add_column(program, counts);
	}
	program->patience = parent->patience;
	host_free(counts);
	host_free(row_of);
}

/* A FillingReport. */
static void
add_if_profitable(const int32_t *counts, void *context)
{
	Configurations *program = context;
	const double *prices = lp_prices(program->lp);
	double value = 0;

	for (int32_t group = 0; group < program->groups->rounded.item_types; group++)
		value += prices[group] * counts[group];
	if (value > 1 + PRICE_NOISE)
		add_column(program, counts);
}

/*
 * Looks for columns at prices between the LP's and the centre, and says whether
 * it found any. If not, those prices become the centre. No bin holds more value
 * than the knapsack's ceiling, which gives Farley's bound at any prices.
 */
static bool
price_columns(Configurations *program, double pull, Budget *budget)
{
	const Instance *rounded = &program->groups->rounded;
	const int32_t *left = program->groups->left;
	int32_t columns = lp_columns(program->lp);
	int64_t *values = NEW_ARRAY(int64_t, rounded->item_types);
	Knapsack knapsack = {.instance = rounded,
						 .values = values,
						 .supply = left,
						 .threshold = (int64_t) (BIN_VALUE * (1 + PRICE_NOISE)),
						 .patience = program->patience,
						 .report = add_if_profitable,
						 .context = program};
	int64_t total = 0;
	int64_t ceiling;

	for (int32_t group = 0; group < rounded->item_types; group++)
	{
		double price = pull * program->centre[group] + (1 - pull) * lp_prices(program->lp)[group];

		values[group] = left[group] > 0 ? (int64_t) (fmin(price, 1) * BIN_VALUE) : 0;
		total += values[group] * left[group];
	}
	ceiling = knapsack_solve(&knapsack, budget);
	if ((total + ceiling - 1) / ceiling > program->lower_bound)
		program->lower_bound = (total + ceiling - 1) / ceiling;
	for (int32_t group = 0; group < rounded->item_types && lp_columns(program->lp) == columns;
		 group++)
		if (left[group] > 0)
			program->centre[group] = (double) values[group] / BIN_VALUE;
	host_free(values);
	return lp_columns(program->lp) > columns;
}

static bool
is_settled(const Configurations *program, double gap)
{
	return program->lower_bound >= program->useless_from ||
		   lp_objective(program->lp) <= (1 + gap) * (double) program->lower_bound - MARGIN;
}

/*
 * The LP's prices swing wildly, and columns that suit steadier ones stay useful
 * longer: the in-out method of Ben-Ameur and Neto.
 */
static bool
find_columns(Configurations *program, double gap, Budget *budget)
{
	for (int tenths = 9; tenths > 0; tenths -= 2)
		if (is_settled(program, gap) || price_columns(program, tenths / 10.0, budget))
			return !is_settled(program, gap);
	while (!price_columns(program, 0, budget))
	{
		if (is_settled(program, gap) || program->patience >= MOST_PATIENCE)
			return false;
		program->patience *= 4;
	}
	return true;
}

bool
configurations_solve(Configurations *program, double gap, int64_t work, Budget *budget)
{
	int64_t stop = budget->left - work;

	for (int32_t group = 0; group < program->groups->rounded.item_types; group++)
		lp_set_demand(program->lp, group, program->groups->left[group]);
	while (lp_solve(program->lp, budget))
		if (budget->left <= 0 || budget->left <= stop || !find_columns(program, gap, budget))
			return true;
	return false;
}

Tick
configurations_value(const Configurations *program)
{
	return (Tick) ceil(lp_objective(program->lp) - LEVEL_NOISE);
}

static int32_t
whole_bins(const Configurations *program, int32_t column)
{
	return (int32_t) (lp_level(program->lp, column) + LEVEL_NOISE);
}

double
configurations_fraction(const Configurations *program, int32_t column)
{
	double fraction = lp_level(program->lp, column) - whole_bins(program, column);

	return fraction > LEVEL_NOISE ? fraction : 0;
}

void
configurations_open_bin(const Configurations *program, int32_t column, Layout *layout)
{
	const Configuration *configuration = &program->columns[column];
	Groups *groups = program->groups;
	bool used = false;

	for (int32_t entry = 0; entry < configuration->entries; entry++)
	{
		int32_t group = configuration->groups[entry];
		int32_t end = groups->rounded.first[group + 1];
		int32_t *left = &groups->left[group];
		int32_t count = (int32_t) fmin(configuration->counts[entry], *left);

		used |= count > 0;
		for (; count > 0; count--, (*left)--)
		{
			host_poll_every(end - *left);
			layout->bin[groups->member[end - *left]] = (int32_t) layout->cost;
		}
	}
	layout->cost += used;
}

void
configurations_round_down(const Configurations *program, Layout *layout)
{
	for (int32_t column = 0; column < lp_columns(program->lp); column++)
		for (int32_t bins = whole_bins(program, column); bins > 0; bins--)
			configurations_open_bin(program, column, layout);
}
