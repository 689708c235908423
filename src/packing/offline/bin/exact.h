/*
 * exact.h
 *	  The fewest bins for a handful of boxes, with proof.
 */
#ifndef PACKING_OFFLINE_BIN_EXACT_H
#define PACKING_OFFLINE_BIN_EXACT_H

#include "packing/offline/bin/one_bin.h"

typedef struct Exact
{
	Search *search;
	ItemShapes *items;
	double volume[MAX_EXACT_ITEMS]; /* as a share of a bin */
	uint8_t *verdicts;				/* for each set; 0 if it has not been tried in this round */
	int64_t nodes; /* allowed in this round, to each arrangement and to the assignment */

	/* The assignment in the making. */
	ItemSet bins[MAX_EXACT_ITEMS];
	int bin_of[MAX_EXACT_ITEMS];
	int bin_count;
	int64_t nodes_left;
	bool complete; /* nothing was passed over without proof */
} Exact;

/* For an instance of at most MAX_EXACT_ITEMS items. */
extern Exact exact_create(Search *search);

/*
 * Looks for a layout with a bin less than the best. Either finds one, or raises
 * the lower bound to the cost, or gives up and will go further at the next call.
 */
extern void exact_run(Exact *exact);

#endif
