/*
 * sheets.h
 *	  The strips' skyline search, on a few tightly filled bins of rectangles.
 */
#ifndef PACKING_OFFLINE_BIN_SHEETS_H
#define PACKING_OFFLINE_BIN_SHEETS_H

#include "packing/offline/common/instance.h"

/* Whether the instance is of the kind that this search can take. */
extern bool sheets_apply(const Search *search);

/* Runs one round, which looks for a layout with one bin less than the best. */
extern void sheets_run(Search *search, int64_t round);

#endif
