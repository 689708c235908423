/*
 * sets.h
 *	  Reads a folder of instances.
 *
 * instances.csv has the columns instance, problem, capacity, rotate, best_known
 * and optimal; items.csv has instance, item and size, with each instance's rows
 * together. Sizes and capacities are written as PostgreSQL arrays.
 */
#ifndef BENCH_SETS_H
#define BENCH_SETS_H

#include "csv.h"

typedef struct Case
{
	char name[64];
	Spec spec;
	ItemList items;
	Tick best_known; /* 0 if there is none */
} Case;

/* The instances that allow rotation, or those that forbid it. */
extern Case *read_set(const char *folder, bool rotate, int *count);

#endif
