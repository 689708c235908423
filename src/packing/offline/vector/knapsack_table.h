/*
 * knapsack_table.h
 *	  Solves a knapsack whose capacities are small numbers.
 */
#ifndef PACKING_OFFLINE_VECTOR_KNAPSACK_TABLE_H
#define PACKING_OFFLINE_VECTOR_KNAPSACK_TABLE_H

#include "packing/offline/vector/knapsack.h"

/* Whether the table would be small, and about as quick as branch and bound at its work limit. */
extern bool knapsack_table_pays(const Knapsack *knapsack);

/* As knapsack_solve(). The bound is always the best value, or the threshold if that is higher. */
extern int64_t knapsack_table_solve(const Knapsack *knapsack, Budget *budget);

#endif
