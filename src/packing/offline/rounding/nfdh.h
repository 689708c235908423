/*
 * nfdh.h
 *	  Next fit decreasing height (NFDH), with which the schemes put small pieces into gaps.
 */
#ifndef PACKING_OFFLINE_ROUNDING_NFDH_H
#define PACKING_OFFLINE_ROUNDING_NFDH_H

#include "packing/offline/rounding/pieces.h"

typedef struct Nfdh
{
	const Pieces *pieces;
	Selection queue; /* by falling height, which is the last side */
	Tick *heights;
	int32_t *skip;		/* from each position in the queue, a link toward the next unplaced piece */
	int32_t waiting;	/* pieces not yet placed */
	Budget poll_budget; /* no limit; it only times the checks for a cancel */
} Nfdh;

/* Sorts the selection and keeps it. */
extern Nfdh nfdh_create(const Pieces *pieces, Selection selection);

/* Places what it can in the region, and returns the height that this takes. */
extern Tick nfdh_fill(Nfdh *nfdh, int32_t bin, const Region *region);

/* Places all the rest in new bins, which it adds to the layout's cost. */
extern void nfdh_fill_bins(Nfdh *nfdh);

#endif
