/*
 * exact.h
 *	  The fewest bins for a handful of boxes, with proof.
 */
#ifndef PACKING_OFFLINE_BIN_EXACT_H
#define PACKING_OFFLINE_BIN_EXACT_H

#include "packing/offline/fill/one_bin.h"

typedef struct Exact
{
	Search *search;
	ItemShapes *items;
	double volume[MAX_EXACT_ITEMS]; /* as a share of a bin */
	ItemSet apart[MAX_EXACT_ITEMS]; /* the earlier items of its group */
	uint8_t *verdicts;				/* a Verdict for each ItemSet, or 0 if it has none yet */
	int64_t nodes;					/* this round's limit for each call of one_bin_decide() */

	/* The current branch. */
	ItemSet bins[MAX_EXACT_ITEMS];
	int bin_of[MAX_EXACT_ITEMS];
	int bin_count;
	int64_t nodes_left;
	bool complete; /* no branch was cut off by a limit */
} Exact;

/* For an instance of at most MAX_EXACT_ITEMS items. */
extern Exact exact_create(Search *search);

/*
 * Runs one round, which looks for a layout with fewer bins than the best. It finds
 * one, or proves that there is none and raises the lower bound, or reaches its limit.
 * Then the next round has a higher limit.
 */
extern void exact_run(Exact *exact);

#endif
