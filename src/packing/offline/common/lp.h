/*
 * lp.h
 *	  A covering linear program (LP) that grows column by column.
 *
 *   minimise   sum of cost[c] * level[c]
 *   such that  sum of amount[r][c] * level[c] >= demand[r]  for each row r
 *
 * Typically a row is an item type, a column is one way to fill a bin, and its level
 * is the number of such bins. A row's dual value is what one more unit of its
 * demand would add to the optimum. A new column can lower the optimum only if its
 * amounts times the duals exceed its cost. Searching for such columns is called
 * pricing, and alternating that with solving is column generation.
 *
 * Levels and costs are at least zero; an amount may be negative. A program owns
 * only memory of the arena in which it was created, so any number may be open at
 * once, and a failure leaks nothing. Its answers are good to about seven digits, so
 * a caller checks whatever must be exact.
 */
#ifndef PACKING_OFFLINE_COMMON_LP_H
#define PACKING_OFFLINE_COMMON_LP_H

#include "packing/util/work.h"

/* One factorisation cannot be cancelled, and stays short up to this many rows. */
#define MAX_LP_ROWS 1000

typedef struct Lp Lp;

extern Lp *lp_create(int32_t rows, const double *demands);

/* No row may be named twice. Returns the column's number, which counts from 0. */
extern int32_t lp_add_column(Lp *lp, double cost, int32_t entries, const int32_t *rows,
							 const double *amounts);
extern int32_t lp_columns(const Lp *lp);
extern void lp_set_demand(Lp *lp, int32_t row, double demand);

/*
 * Goes on from the last basis, and says whether an optimum was reached. It is not
 * if the columns cannot meet the demands, if the solver has numerical trouble, or
 * if the budget runs out. A few milliseconds are spent even from an empty budget.
 * The steps taken do not depend on how much is left.
 */
extern bool lp_solve(Lp *lp, Budget *budget);

/* These describe the last optimum, and are zero before the first. None is negative. */
extern double lp_objective(const Lp *lp);
extern double lp_level(const Lp *lp, int32_t column);
extern const double *lp_duals(const Lp *lp); /* the dual value of each row */

/* The running sums of the levels, in a new array. */
extern double *lp_running_levels(const Lp *lp);

/* Draws a column, with a chance in proportion to its level. */
extern int32_t lp_draw_column(const Lp *lp, const double *running_levels, Random *random);

#endif
