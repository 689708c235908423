/*
 * test_lp.c
 *	  The covering LP: optima, duality, budgets, errors and cancels.
 */
#include <math.h>

#include "harness.h"
#include "packing/offline/common/lp.h"

#define ENTRIES 5

static bool
solve(Lp *lp)
{
	Budget budget = {.left = INT64_MAX};

	return lp_solve(lp, &budget);
}

static Lp *
random_program(int32_t rows, int32_t columns, double *demands)
{
	Random random = {7};
	Lp *lp;

	for (int32_t row = 0; row < rows; row++)
		demands[row] = (double) (1 + random_below(&random, 50));
	lp = lp_create(rows, demands);
	for (int32_t column = 0; column < columns; column++)
	{
		int32_t named[ENTRIES];
		double amounts[ENTRIES];
		int32_t step = 1 + (int32_t) random_below(&random, rows / ENTRIES);

		for (int entry = 0; entry < ENTRIES; entry++)
		{
			named[entry] = (column + entry * step) % rows;
			amounts[entry] = (double) (1 + random_below(&random, 3));
		}
		lp_add_column(lp, 1, ENTRIES, named, amounts);
	}
	return lp;
}

static void
a_new_column_lowers_the_optimum(void)
{
	Lp *lp = lp_create(2, (double[]){6, 4});

	EXPECT(!solve(lp), "no columns");
	lp_add_column(lp, 1, 1, (int32_t[]){0}, (double[]){2});
	EXPECT(!solve(lp), "the second row is not covered");
	lp_add_column(lp, 1, 1, (int32_t[]){1}, (double[]){1});
	EXPECT(solve(lp) && fabs(lp_objective(lp) - 7) < 1e-9, "%g", lp_objective(lp));
	lp_add_column(lp, 1, 2, (int32_t[]){0, 1}, (double[]){1, 1});
	EXPECT(solve(lp) && fabs(lp_objective(lp) - 5) < 1e-9, "%g", lp_objective(lp));
	EXPECT(fabs(lp_level(lp, 2) - 4) < 1e-9, "%g", lp_level(lp, 2));
	lp_set_demand(lp, 0, 0);
	EXPECT(solve(lp) && fabs(lp_objective(lp) - 4) < 1e-9, "%g", lp_objective(lp));
}

static void
slices_reach_the_dual_optimum(void)
{
	double demands[300];
	Lp *lp = random_program(300, 2000, demands);
	Budget none = {0};
	double dual = 0;

	EXPECT(!lp_solve(lp, &none) && none.left < 0, "one slice is not enough");
	EXPECT(solve(lp), "the rest is");
	for (int32_t row = 0; row < 300; row++)
		dual += demands[row] * lp_duals(lp)[row];
	EXPECT(fabs(dual / lp_objective(lp) - 1) < 1e-7, "%g, %g", dual, lp_objective(lp));
}

static void
an_error_in_the_solver_does_not_abort(void)
{
	Lp *lp = lp_create(1, (double[]){1});

	lp_add_column(lp, 1, 2, (int32_t[]){0, 0}, (double[]){1, 1});
	EXPECT(!solve(lp), "a row is named twice");
	a_new_column_lowers_the_optimum();
}

static void
solve_for_host(void *lp)
{
	solve(lp);
}

static void
a_cancel_leaves_the_program_usable(void)
{
	double demands[300];
	Lp *lp = random_program(300, 2000, demands);

	host_cancel_at_poll(1);
	EXPECT(host_try(solve_for_host, lp) == CANCELLED, "it polls");
	EXPECT(solve(lp), "it goes on");
}

/* The leak checker would see a block that GLPK lost on meeting its own limit. */
static void
too_little_memory_is_an_error(void)
{
	double demands[300];
	Lp *lp = random_program(300, 2000, demands);
	int ending;

	host_set_memory_left(1 << 20);
	ending = host_try(solve_for_host, lp);
	host_set_memory_left(AMPLE_MEMORY);
	EXPECT(ending == FAIL_LIMIT, "%d", ending);
	EXPECT(solve(lp), "it goes on");
}

int
main(void)
{
	RUN(a_new_column_lowers_the_optimum);
	RUN(slices_reach_the_dual_optimum);
	RUN(an_error_in_the_solver_does_not_abort);
	RUN(a_cancel_leaves_the_program_usable);
	RUN(too_little_memory_is_an_error);
	return tests_done();
}
