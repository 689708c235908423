/*
 * reorder.h
 *	  A local search for an order in which rectangles fit under a lower lid.
 */
#ifndef PACKING_OFFLINE_STRIP_REORDER_H
#define PACKING_OFFLINE_STRIP_REORDER_H

#include "packing/offline/strip/crown.h"

/* Each item may take two places in a lineup. */
#define MAX_REORDER_ITEMS (LINEUP_PLACES / 2)

typedef struct Reorder
{
	Search *search;
	Crown crown;
	bool sideways; /* the frame's floor is the strip's left wall */
	Frame frame;
} Reorder;

/*
 * Starts from a random mix of the usual sorted orders. Only a crown of all items
 * may be filled sideways; any other must be one of the search's best layout.
 */
extern Reorder reorder_create(Search *search, Crown crown, bool sideways);

/*
 * Aims that share of the way from the best length to the lower bound, at least
 * a tick, and aims anew after each success. Says whether the best was improved.
 */
extern bool reorder_run(Reorder *reorder, double ambition, int64_t work);

#endif
