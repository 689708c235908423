/*
 * trace.h
 *	  Arrivals and departures in their order, and how they are read from a folder.
 */
#ifndef BENCH_TRACE_H
#define BENCH_TRACE_H

#include "packing/model/items.h"
#include "packing/util/lists.h"

typedef struct Trace
{
	Spec spec;
	ItemList items; /* all that ever arrive */
	Indexes
		events; /* an item's index: its first mention is its arrival, the second its departure */

	/* Cost is compared with the volume bound only from here on; below, rounding drowns it. */
	double least_bound;
} Trace;

/* The folder has trace.json and events.csv, and bins.csv if there are types. */
extern Trace read_trace(const char *folder);

#endif
