/*
 * simplex.h
 *	  A small covering LP that is solved again thousands of times, each after a small change.
 *
 * The LP is that of lp.h. Besides the caller's columns, each row has one that pays for
 * a unit of shortage. Answers are not exact, so a caller checks whatever must be.
 */
#ifndef PACKING_OFFLINE_COMMON_SIMPLEX_H
#define PACKING_OFFLINE_COMMON_SIMPLEX_H

#include "packing/util/work.h"

typedef struct SimplexEntry
{
	int32_t row;
	int32_t amount;
} SimplexEntry;

typedef struct SimplexColumn
{
	double cost;
	int32_t first; /* of its entries */
	int32_t entries;
	int32_t label;	  /* the caller's, from 0; NO_LABEL for a surplus or a shortage */
	int32_t position; /* in the basis, or NOT_BASIC */
} SimplexColumn;

#define NO_LABEL (-1)
#define NOT_BASIC (-1)

typedef struct Simplex
{
	int32_t rows;
	double *demands;
	double *duals;
	int32_t *basis; /* a column for each position */
	double *levels; /* of those columns */
	double *inverse;

	SimplexColumn *columns;
	int32_t column_count;
	int32_t columns_allocated;
	SimplexEntry *entries;
	int32_t entry_count;
	int32_t entries_allocated;

	int32_t next_priced; /* where the search for an entering column goes on */
	double *direction;	 /* the entering column in terms of the basis */
	int32_t *nonzeros;
} Simplex;

/*
 * Costs should be near 1. A row whose shortage costs 0 allows none, and must demand at
 * most 0. All memory is in the current arena.
 */
extern Simplex simplex_create(int32_t rows, const double *demands, const double *shortage_costs);
extern Simplex simplex_copy(const Simplex *lp);

extern void simplex_add_column(Simplex *lp, double cost, int32_t label, const SimplexEntry *entries,
							   int32_t count);

/* Drops the caller's columns that are outside the basis and fail the test. Numbers change. */
typedef bool (*ColumnTest)(const Simplex *lp, const SimplexColumn *column, const void *context);
extern void simplex_keep_columns(Simplex *lp, ColumnTest test, const void *context);

/*
 * The first goes on after columns were added or costs changed, and the second, from an
 * optimum, takes new demands. Both return false on numerical trouble or an empty budget.
 */
extern bool simplex_solve(Simplex *lp, Budget *budget);
extern bool simplex_change_demands(Simplex *lp, const double *demands, Budget *budget);

extern double simplex_objective(const Simplex *lp);

/* Below zero if the column would improve the solution. */
static inline double
simplex_reduced_cost(const Simplex *lp, const SimplexColumn *column)
{
	const SimplexEntry *entries = lp->entries + column->first;
	double cost = column->cost;

	for (int32_t entry = 0; entry < column->entries; entry++)
		cost -= lp->duals[entries[entry].row] * entries[entry].amount;
	return cost;
}

#endif
