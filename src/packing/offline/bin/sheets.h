/*
 * sheets.h
 *	  The strips' skyline search, on a few tightly filled bins of rectangles.
 */
#ifndef PACKING_OFFLINE_BIN_SHEETS_H
#define PACKING_OFFLINE_BIN_SHEETS_H

#include "packing/offline/common/instance.h"

/* With more bins, the work is better left to ruin and recreate: 30 saved no more. */
#define MAX_SHEETS 8

/* Some bins, by their types in the catalogue. */
typedef struct Sheets
{
	int32_t count;
	int32_t types[MAX_SHEETS];
} Sheets;

/* Whether the search suits the instance in so many bins, which each bear this weight. */
extern bool sheets_apply(const Instance *instance, Tick count, Tick max_weight);

/* Runs one round. If all items then fit these bins, makes that the best layout and says so. */
extern bool sheets_fill(Search *search, const Sheets *sheets, int64_t round);

#endif
