/*
 * simplex.c
 *	  The revised simplex method, with the inverse of the basis kept as a matrix.
 *
 * lp.c hands the whole program to GLPK for each solve, which pays where a solve takes
 * many steps. A dive takes only a few steps at a time, so this keeps everything in
 * place between solves. The columns of a packing LP have few entries, and so has the
 * inverse, so a step that skips its zeros takes a few microseconds.
 *
 * New columns are taken in by the primal method, with Dantzig's rule on a block of
 * columns at a time. New demands are met by the dual method. Demands are lowered by
 * tiny, unequal amounts, so that steps seldom tie and the method does not stall.
 */
#include "packing/offline/common/simplex.h"

#include <math.h>
#include <string.h>

/* Below these, a reduced cost, a level, a pivot and an entry of the inverse count as zero. */
#define COST_NOISE 1e-9
#define LEVEL_NOISE 1e-9
#define PIVOT_NOISE 1e-9
#define INVERSE_NOISE 1e-13

#define PERTURBATION 1e-7

/* Columns that are compared for one step. More give better steps, but slower. A round figure. */
#define PRICING_BLOCK 128

/* Only a cycle should reach this many steps for each row in one solve. */
#define STEPS_FOR_A_ROW 100

static void
set_demands(Simplex *lp, const double *demands)
{
	Random random = {0};

	for (int32_t row = 0; row < lp->rows; row++)
		lp->demands[row] = demands[row] - PERTURBATION * (1 + random_fraction(&random));
}

static double *
inverse_row(const Simplex *lp, int32_t position)
{
	return lp->inverse + (ptrdiff_t) position * lp->rows;
}

Simplex
simplex_create(int32_t rows, const double *demands, const double *shortage_costs)
{
	Simplex lp = {.rows = rows,
				  .demands = NEW_ARRAY(double, rows),
				  .duals = NEW_ZEROED(double, rows),
				  .basis = NEW_ARRAY(int32_t, rows),
				  .levels = NEW_ARRAY(double, rows),
				  .inverse = NEW_ZEROED(double, rows *rows),
				  .columns = NEW_ARRAY(SimplexColumn, 4 * rows),
				  .columns_allocated = 4 * rows,
				  .entries = NEW_ARRAY(SimplexEntry, 8 * rows),
				  .entries_allocated = 8 * rows,
				  .direction = NEW_ARRAY(double, rows),
				  .nonzeros = NEW_ARRAY(int32_t, rows)};

	set_demands(&lp, demands);
	for (int32_t row = 0; row < rows; row++)
	{
		bool is_short = lp.demands[row] > 0;

		lp.basis[row] = lp.column_count + is_short;
		simplex_add_column(&lp, 0, NO_LABEL, &(SimplexEntry){row, -1}, 1);
		if (shortage_costs[row] > 0)
			simplex_add_column(&lp, shortage_costs[row], NO_LABEL, &(SimplexEntry){row, 1}, 1);
		lp.columns[lp.basis[row]].position = row;
		inverse_row(&lp, row)[row] = is_short ? 1 : -1;
		lp.levels[row] = fabs(lp.demands[row]);
	}
	return lp;
}

static void *
copy_of(const void *array, size_t size, int32_t count)
{
	return memcpy(host_alloc(size * (size_t) count), array, size * (size_t) count);
}

Simplex
simplex_copy(const Simplex *lp)
{
	Simplex copy = *lp;

	copy.demands = copy_of(lp->demands, sizeof(double), lp->rows);
	copy.duals = copy_of(lp->duals, sizeof(double), lp->rows);
	copy.basis = copy_of(lp->basis, sizeof(int32_t), lp->rows);
	copy.levels = copy_of(lp->levels, sizeof(double), lp->rows);
	copy.inverse = copy_of(lp->inverse, sizeof(double), lp->rows * lp->rows);
	copy.columns = copy_of(lp->columns, sizeof(SimplexColumn), lp->column_count);
	copy.columns_allocated = lp->column_count;
	copy.entries = copy_of(lp->entries, sizeof(SimplexEntry), lp->entry_count);
	copy.entries_allocated = lp->entry_count;
	copy.direction = NEW_ARRAY(double, lp->rows);
	copy.nonzeros = NEW_ARRAY(int32_t, lp->rows);
	return copy;
}

void
simplex_add_column(Simplex *lp, double cost, int32_t label, const SimplexEntry *entries,
				   int32_t count)
{
	if (lp->column_count == lp->columns_allocated)
	{
		lp->columns_allocated *= 2;
		lp->columns =
			host_realloc(lp->columns, sizeof(SimplexColumn) * (size_t) lp->columns_allocated);
	}
	if (lp->entry_count + count > lp->entries_allocated)
	{
		lp->entries_allocated = 2 * (lp->entry_count + count);
		lp->entries =
			host_realloc(lp->entries, sizeof(SimplexEntry) * (size_t) lp->entries_allocated);
	}
	lp->columns[lp->column_count++] =
		(SimplexColumn){cost, lp->entry_count, count, label, NOT_BASIC};
	memcpy(lp->entries + lp->entry_count, entries, sizeof(SimplexEntry) * (size_t) count);
	lp->entry_count += count;
}

void
simplex_keep_columns(Simplex *lp, ColumnTest test, const void *context)
{
	int32_t kept = 0;

	lp->entry_count = 0;
	for (int32_t number = 0; number < lp->column_count; number++)
	{
		SimplexColumn column = lp->columns[number];

		if (column.position != NOT_BASIC)
			lp->basis[column.position] = kept;
		else if (column.label != NO_LABEL && !test(lp, &column, context))
			continue;
		memmove(lp->entries + lp->entry_count, lp->entries + column.first,
				sizeof(SimplexEntry) * (size_t) column.entries);
		column.first = lp->entry_count;
		lp->entry_count += column.entries;
		lp->columns[kept++] = column;
	}
	lp->column_count = kept;
	lp->next_priced = 0;
}

/* The steps only update the duals. Computing them afresh removes the errors that this collects. */
static void
find_duals(Simplex *lp, Budget *budget)
{
	int64_t work = lp->rows;

	memset(lp->duals, 0, sizeof(double) * (size_t) lp->rows);
	for (int32_t position = 0; position < lp->rows; position++)
	{
		const double *inverse = inverse_row(lp, position);
		double cost = lp->columns[lp->basis[position]].cost;

		if (cost == 0)
			continue;
		for (int32_t row = 0; row < lp->rows; row++)
			lp->duals[row] += cost * inverse[row];
		work += lp->rows / 4;
	}
	budget_spend(budget, work);
}

static double
times_column(const Simplex *lp, const double *vector, const SimplexColumn *column)
{
	const SimplexEntry *entries = lp->entries + column->first;
	double sum = 0;

	for (int32_t entry = 0; entry < column->entries; entry++)
		sum += vector[entries[entry].row] * entries[entry].amount;
	return sum;
}

static void
find_direction(Simplex *lp, int32_t entering, Budget *budget)
{
	const SimplexColumn *column = &lp->columns[entering];
	const SimplexEntry *entries = lp->entries + column->first;

	memset(lp->direction, 0, sizeof(double) * (size_t) lp->rows);
	for (int32_t entry = 0; entry < column->entries; entry++)
	{
		const double *inverse = lp->inverse + entries[entry].row;
		double amount = entries[entry].amount;

		for (int32_t position = 0; position < lp->rows; position++)
			lp->direction[position] += amount * inverse[(ptrdiff_t) position * lp->rows];
	}
	budget_spend(budget, 30 + (int64_t) lp->rows * (5 + column->entries));
}

/* Exchanges the column at this position for the one whose direction was found last. */
static void
pivot(Simplex *lp, int32_t leaving, int32_t entering, Budget *budget)
{
	double *leading = inverse_row(lp, leaving);
	double reduced_cost = simplex_reduced_cost(lp, &lp->columns[entering]);
	double scale = 1 / lp->direction[leaving];
	double level = lp->levels[leaving] * scale;
	int32_t count = 0;
	int64_t changed = 1;

	for (int32_t row = 0; row < lp->rows; row++)
	{
		leading[row] = fabs(leading[row]) > INVERSE_NOISE ? leading[row] * scale : 0;
		lp->duals[row] += reduced_cost * leading[row];
		lp->nonzeros[count] = row;
		count += leading[row] != 0;
	}
	for (int32_t position = 0; position < lp->rows; position++)
	{
		double factor = lp->direction[position];
		double *inverse = inverse_row(lp, position);

		if (fabs(factor) <= INVERSE_NOISE || position == leaving)
			continue;
		for (int32_t at = 0; at < count; at++)
			inverse[lp->nonzeros[at]] -= factor * leading[lp->nonzeros[at]];
		lp->levels[position] -= factor * level;
		changed++;
	}
	lp->levels[leaving] = level;
	lp->columns[lp->basis[leaving]].position = NOT_BASIC;
	lp->columns[entering].position = leaving;
	lp->basis[leaving] = entering;
	budget_spend(budget, changed * (8 + count / 2));
}

static int64_t
scan_work(const Simplex *lp, int32_t columns)
{
	return (int64_t) columns * (4 + lp->entry_count / lp->column_count);
}

/* The best column of the first block that has an improving one, or -1 at the optimum. */
static int32_t
choose_entering(Simplex *lp, Budget *budget)
{
	double least = -COST_NOISE;
	int32_t best = -1;
	int32_t seen = 0;

	for (; seen < lp->column_count && (best < 0 || seen < PRICING_BLOCK); seen++)
	{
		const SimplexColumn *column = &lp->columns[lp->next_priced];
		double cost = simplex_reduced_cost(lp, column);

		if (cost < least && column->position == NOT_BASIC)
		{
			least = cost;
			best = lp->next_priced;
		}
		lp->next_priced = lp->next_priced + 1 < lp->column_count ? lp->next_priced + 1 : 0;
	}
	budget_spend(budget, scan_work(lp, seen));
	return best;
}

/* The position whose level reaches zero first as the entering column grows, or -1. */
static int32_t
choose_leaving(const Simplex *lp)
{
	double least = INFINITY;
	int32_t best = -1;

	for (int32_t position = 0; position < lp->rows; position++)
	{
		double rate = lp->direction[position];

		/* The noise in the numerator makes a larger pivot win a tie. */
		double level = (lp->levels[position] > 0 ? lp->levels[position] : 0) + INVERSE_NOISE;

		if (rate > PIVOT_NOISE && level < least * rate)
		{
			least = level / rate;
			best = position;
		}
	}
	return best;
}

bool
simplex_solve(Simplex *lp, Budget *budget)
{
	find_duals(lp, budget);
	for (int32_t step = 0; step < STEPS_FOR_A_ROW * lp->rows && budget->left > 0; step++)
	{
		int32_t entering = choose_entering(lp, budget);
		int32_t leaving;

		if (entering < 0)
			return isfinite(simplex_objective(lp));
		find_direction(lp, entering, budget);
		leaving = choose_leaving(lp);
		if (leaving < 0)
			return false;
		pivot(lp, leaving, entering, budget);
	}
	return false;
}

/* The dual ratio test: the column that raises this position's level at the least cost, or -1. */
static int32_t
choose_raising(const Simplex *lp, int32_t position, Budget *budget)
{
	const double *inverse = inverse_row(lp, position);
	double least = INFINITY;
	int32_t best = -1;

	for (int32_t number = 0; number < lp->column_count; number++)
	{
		const SimplexColumn *column = &lp->columns[number];
		double rate = -times_column(lp, inverse, column);
		double cost;

		if (rate <= PIVOT_NOISE || column->position != NOT_BASIC)
			continue;
		cost = fmax(0, simplex_reduced_cost(lp, column)) + INVERSE_NOISE;
		if (cost < least * rate)
		{
			least = cost / rate;
			best = number;
		}
	}
	budget_spend(budget, scan_work(lp, lp->column_count));
	return best;
}

/* Updates the levels for each demand that changes. */
static void
shift_levels(Simplex *lp, const double *demands, Budget *budget)
{
	double *before = memcpy(lp->direction, lp->demands, sizeof(double) * (size_t) lp->rows);

	set_demands(lp, demands);
	for (int32_t row = 0; row < lp->rows; row++)
	{
		double change = lp->demands[row] - before[row];

		for (int32_t position = 0; change != 0 && position < lp->rows; position++)
			lp->levels[position] += change * inverse_row(lp, position)[row];
		budget_spend(budget, change != 0 ? lp->rows : 3);
	}
}

bool
simplex_change_demands(Simplex *lp, const double *demands, Budget *budget)
{
	shift_levels(lp, demands, budget);
	for (int32_t step = 0; step < STEPS_FOR_A_ROW * lp->rows && budget->left > 0; step++)
	{
		int32_t leaving = 0;
		int32_t entering;

		for (int32_t position = 1; position < lp->rows; position++)
			leaving = lp->levels[position] < lp->levels[leaving] ? position : leaving;
		if (lp->levels[leaving] >= -LEVEL_NOISE)
			return true;
		entering = choose_raising(lp, leaving, budget);
		if (entering < 0)
			return false;
		find_direction(lp, entering, budget);
		pivot(lp, leaving, entering, budget);
	}
	return false;
}

double
simplex_objective(const Simplex *lp)
{
	double objective = 0;

	for (int32_t position = 0; position < lp->rows; position++)
		objective += lp->levels[position] * lp->columns[lp->basis[position]].cost;
	return objective;
}
