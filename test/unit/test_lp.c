/*
 * test_lp.c
 *	  The covering LP: optima, duality, budgets, errors and cancels.
 */
#include <glpk.h>
#include <math.h>

#include "harness.h"
#include "packing/offline/common/glpk_env.h"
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

static int
count_output(void *lines, const char *text)
{
	(void) text;
	++*(int *) lines;
	return 1;
}

static void
allocate_too_much(void *unused)
{
	(void) unused;
	(void) glp_alloc(2, 1 << 20);
}

/* Its problem, its output hook and its memory limit neither change nor affect us. */
static void
another_user_of_glpk_is_left_alone(void)
{
	double demands[300];
	Lp *alone = random_program(300, 2000, demands);
	Lp *beside = random_program(300, 2000, demands);
	glp_prob *theirs;
	size_t before;
	size_t after;
	int lines = 0;

	EXPECT(solve(alone), "without them");
	theirs = glp_create_prob();
	glp_add_rows(theirs, 7);
	glp_term_hook(count_output, &lines);
	glp_mem_limit(1);
	glp_mem_usage(NULL, NULL, &before, NULL);

	EXPECT(glpk_run(allocate_too_much, NULL, 1) == GLPK_NO_MEMORY, "our own limit");
	an_error_in_the_solver_does_not_abort();
	a_cancel_leaves_the_program_usable();
	too_little_memory_is_an_error();
	EXPECT(solve(beside) && lp_objective(beside) == lp_objective(alone), "the same answer");

	glp_mem_usage(NULL, NULL, &after, NULL);
	EXPECT(after == before && glp_get_num_rows(theirs) == 7 && lines == 0, "their memory");
	glp_printf("theirs");
	EXPECT(lines == 1, "their hook");
	glp_free_env();
}

int
main(void)
{
	RUN(a_new_column_lowers_the_optimum);
	RUN(slices_reach_the_dual_optimum);
	RUN(an_error_in_the_solver_does_not_abort);
	RUN(a_cancel_leaves_the_program_usable);
	RUN(too_little_memory_is_an_error);
	RUN(another_user_of_glpk_is_left_alone);
	return tests_done();
}
