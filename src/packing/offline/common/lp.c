/*
 * lp.c
 *	  Linear programs, solved by GLPK.
 *
 * GLPK has its own allocator, which a longjmp from the host would bypass. So
 * the program and its basis live in the arena, and GLPK exists only for one
 * slice of simplex iterations, during which the host is never called. Loading
 * a slice costs about as much as the copy that glp_simplex() makes anyway.
 */
#include "packing/offline/common/lp.h"

#include <glpk.h>
#include <limits.h>
#include <math.h>
#include <string.h>

#include "packing/offline/common/glpk_env.h"

/*
 * A slice takes about 15 ms, which is how long a cancel may wait. Shorter slices
 * would load the program more often. Round figures.
 */
#define SLICE_WORK 15000000
#define MIN_SLICE_ITERATIONS 20

/* More than the factors of a dense basis of MAX_LP_ROWS take. */
#define FACTOR_MEGABYTES 128

typedef struct Column
{
	double cost;
	double level;
	int32_t first; /* of its entries */
	int32_t entries;
	int status; /* GLPK's, which says whether it is in the basis */
} Column;

struct Lp
{
	int32_t rows;
	double *demands;
	double *duals;
	int *row_status;
	double objective;

	Column *columns;
	int32_t column_count;
	int32_t columns_allocated;

	/* As GLPK takes them: rows count from 1, and so do the entries. */
	int *entry_rows;
	double *entry_amounts;
	int32_t entry_count;
	int32_t entries_allocated;
};

typedef enum SliceEnd
{
	SLICE_OPTIMAL,
	SLICE_UNFINISHED,
	SLICE_INFEASIBLE,
	SLICE_UNSTABLE,
	SLICE_ERROR
} SliceEnd;

typedef struct Slice
{
	Lp *lp;
	int iteration_limit;
	int iterations;
	SliceEnd end;
} Slice;

/* Goes back to the trivial basis, in which every level is zero. */
static void
reset_basis(Lp *lp)
{
	for (int32_t row = 0; row < lp->rows; row++)
		lp->row_status[row] = GLP_BS;
	for (int32_t column = 0; column < lp->column_count; column++)
		lp->columns[column].status = GLP_NL;
}

Lp *
lp_create(int32_t rows, const double *demands)
{
	Lp *lp;

	if (rows < 1 || rows > MAX_LP_ROWS)
		host_fail(FAIL_INTERNAL, "A linear program cannot have %d rows.", rows);
	lp = NEW_ZEROED(Lp, 1);
	lp->rows = rows;
	lp->demands = memcpy(NEW_ARRAY(double, rows), demands, sizeof(double) * (size_t) rows);
	lp->duals = NEW_ZEROED(double, rows);
	lp->row_status = NEW_ARRAY(int, rows);
	lp->columns_allocated = lp->entries_allocated = 2 * rows;
	lp->columns = NEW_ARRAY(Column, lp->columns_allocated);
	lp->entry_rows = NEW_ARRAY(int, lp->entries_allocated + 1);
	lp->entry_amounts = NEW_ARRAY(double, lp->entries_allocated + 1);
	reset_basis(lp);
	return lp;
}

static void
reserve_column(Lp *lp, int32_t entries)
{
	if (lp->column_count == lp->columns_allocated)
	{
		lp->columns_allocated *= 2;
		lp->columns = host_realloc(lp->columns, sizeof(Column) * (size_t) lp->columns_allocated);
	}
	if (lp->entry_count + entries > lp->entries_allocated)
	{
		size_t allocated;

		lp->entries_allocated = 2 * (lp->entry_count + entries);
		allocated = (size_t) lp->entries_allocated + 1;
		lp->entry_rows = host_realloc(lp->entry_rows, sizeof(int) * allocated);
		lp->entry_amounts = host_realloc(lp->entry_amounts, sizeof(double) * allocated);
	}
}

int32_t
lp_add_column(Lp *lp, double cost, int32_t entries, const int32_t *rows, const double *amounts)
{
	reserve_column(lp, entries);
	lp->columns[lp->column_count] = (Column){cost, 0, lp->entry_count, entries, GLP_NL};
	for (int32_t entry = 0; entry < entries; entry++)
	{
		lp->entry_count++;
		lp->entry_rows[lp->entry_count] = rows[entry] + 1;
		lp->entry_amounts[lp->entry_count] = amounts[entry];
	}
	return lp->column_count++;
}

int32_t
lp_columns(const Lp *lp)
{
	return lp->column_count;
}

void
lp_set_demand(Lp *lp, int32_t row, double demand)
{
	lp->demands[row] = demand;
}

static glp_prob *
load_program(const Lp *lp)
{
	glp_prob *program = glp_create_prob();

	glp_add_rows(program, lp->rows);
	for (int32_t row = 0; row < lp->rows; row++)
	{
		glp_set_row_bnds(program, row + 1, GLP_LO, lp->demands[row], 0);
		glp_set_row_stat(program, row + 1, lp->row_status[row]);
	}
	if (lp->column_count > 0)
		glp_add_cols(program, lp->column_count);
	for (int32_t index = 0; index < lp->column_count; index++)
	{
		const Column *column = &lp->columns[index];

		glp_set_col_bnds(program, index + 1, GLP_LO, 0, 0);
		glp_set_obj_coef(program, index + 1, column->cost);
		glp_set_mat_col(program, index + 1, column->entries, lp->entry_rows + column->first,
						lp->entry_amounts + column->first);
		glp_set_col_stat(program, index + 1, column->status);
	}
	return program;
}

static void
keep_basis(Lp *lp, glp_prob *program)
{
	for (int32_t row = 0; row < lp->rows; row++)
		lp->row_status[row] = glp_get_row_stat(program, row + 1);
	for (int32_t column = 0; column < lp->column_count; column++)
		lp->columns[column].status = glp_get_col_stat(program, column + 1);
}

static void
keep_optimum(Lp *lp, glp_prob *program)
{
	lp->objective = fmax(0, glp_get_obj_val(program));
	for (int32_t row = 0; row < lp->rows; row++)
		lp->duals[row] = fmax(0, glp_get_row_dual(program, row + 1));
	for (int32_t column = 0; column < lp->column_count; column++)
		lp->columns[column].level = fmax(0, glp_get_col_prim(program, column + 1));
}

static SliceEnd
run_simplex(Lp *lp, Slice *slice)
{
	glp_prob *program = load_program(lp);
	glp_smcp settings;
	int code;

	glp_init_smcp(&settings);
	settings.msg_lev = GLP_MSG_OFF;
	settings.it_lim = slice->iteration_limit;
	code = glp_simplex(program, &settings);
	slice->iterations = glp_get_it_cnt(program);
	if (code != 0 && code != GLP_EITLIM)
		return SLICE_UNSTABLE;
	keep_basis(lp, program);
	if (code == GLP_EITLIM)
		return SLICE_UNFINISHED;
	if (glp_get_status(program) != GLP_OPT)
		return SLICE_INFEASIBLE;
	keep_optimum(lp, program);
	return SLICE_OPTIMAL;
}

/* A job for glpk_run(). */
static void
simplex_job(void *argument)
{
	Slice *slice = argument;

	slice->end = run_simplex(slice->lp, slice);
}

/*
 * When glp_realloc() meets GLPK's limit, the block is lost for good. So the size
 * of the program is checked beforehand, and the limit is only a backstop.
 */
static int
megabytes_for_slice(const Lp *lp)
{
	size_t left = host_memory_left();
	size_t needed = 100000 + 1200 * (size_t) lp->rows + 400 * (size_t) lp->column_count +
					120 * (size_t) lp->entry_count;

	if (needed > left)
		host_fail(FAIL_LIMIT, "A linear program needs %zu kB, and %zu kB are left.", needed >> 10,
				  left >> 10);
	return (int) fmin(INT_MAX, (double) (left >> 20) + FACTOR_MEGABYTES);
}

static SliceEnd
run_slice(Lp *lp, Budget *budget)
{
	int64_t load_work = 10000 + 600 * (int64_t) lp->rows + 250 * (int64_t) lp->column_count +
						60 * (int64_t) lp->entry_count;
	int64_t iteration_work = load_work / 12;
	int megabytes = megabytes_for_slice(lp);
	Slice slice = {
		.lp = lp,
		.iteration_limit = (int) (MIN_SLICE_ITERATIONS + SLICE_WORK / iteration_work),
		.end = SLICE_ERROR,
	};

	if (glpk_run(simplex_job, &slice, megabytes) == GLPK_NO_MEMORY)
		host_fail(FAIL_LIMIT, "A linear program could not get its memory, of at most %d MB.",
				  megabytes);
	budget_spend(budget, load_work + slice.iterations * iteration_work);
	return slice.end;
}

bool
lp_solve(Lp *lp, Budget *budget)
{
	bool restarted = false;

	do
	{
		SliceEnd end = run_slice(lp, budget);

		if (end == SLICE_OPTIMAL || end == SLICE_INFEASIBLE)
			return end == SLICE_OPTIMAL;
		if (end == SLICE_UNFINISHED)
			continue;

		/* GLPK's own assertions fail on ill-conditioned bases too, so both get a fresh start. */
		reset_basis(lp);
		if (restarted)
			return false;
		restarted = true;
	} while (budget->left > 0);
	return false;
}

double
lp_objective(const Lp *lp)
{
	return lp->objective;
}

double
lp_level(const Lp *lp, int32_t column)
{
	return lp->columns[column].level;
}

const double *
lp_duals(const Lp *lp)
{
	return lp->duals;
}

double *
lp_running_levels(const Lp *lp)
{
	double *running = NEW_ARRAY(double, lp->column_count);
	double total = 0;

	for (int32_t column = 0; column < lp->column_count; column++)
	{
		total += lp->columns[column].level;
		running[column] = total;
	}
	return running;
}

int32_t
lp_draw_column(const Lp *lp, const double *running_levels, Random *random)
{
	double point = running_levels[lp->column_count - 1] * random_fraction(random);
	int32_t column = 0;

	for (int32_t span = lp->column_count; span > 1; span -= span / 2)
		column += running_levels[column + span / 2 - 1] <= point ? span / 2 : 0;
	return column;
}
