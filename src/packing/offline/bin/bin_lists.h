/*
 * bin_lists.h
 *	  The items of each bin of the best layout, for taking windows out of it.
 */
#ifndef PACKING_OFFLINE_BIN_BIN_LISTS_H
#define PACKING_OFFLINE_BIN_BIN_LISTS_H

#include "packing/offline/fill/window.h"

#define NO_ITEM (-1)

/*
 * A step's time is quadratic in the boxes of a window. With more than this, the usual
 * budget would pay for hardly a step. A round figure.
 */
#define MAX_WINDOW_BOXES 3000

/* What is known of a bin of the best layout. */
typedef struct BinEntry
{
	int32_t first; /* of its items; the rest follow through "next" */
	int32_t count;
	double load; /* the size of its items, over its price */
} BinEntry;

typedef struct BinLists
{
	Search *search;
	const Surrogate *surrogate;
	BinEntry *bins;
	int32_t count;
	int32_t *next;
	int32_t outside; /* the window has the layout's bins from this one on */
} BinLists;

/* Lists the best layout's bins anew. The search and the surrogate must be set. */
extern void bin_lists_build(BinLists *lists);

/* Chooses the bins of the next window, within about these limits. Returns their boxes. */
extern int32_t bin_lists_choose(BinLists *lists, int32_t most_bins, int32_t target_boxes);

/* Loads the boxes of the chosen bins into the window's bins, which must be empty. */
extern void bin_lists_load(const BinLists *lists, Window *window);

/* Puts the window's bins, none of them empty, in place of the chosen ones. Leaves the cost. */
extern void bin_lists_store(BinLists *lists, const Window *window);

#endif
