/*
 * nfdh.h
 *	  Next fit decreasing height, with which the schemes pour small pieces into gaps.
 */
#ifndef PACKING_OFFLINE_ROUNDING_NFDH_H
#define PACKING_OFFLINE_ROUNDING_NFDH_H

#include "packing/offline/rounding/pieces.h"

typedef struct Nfdh
{
	const Pieces *pieces;
	Selection queue; /* by falling height, which is the last side */
	Tick *heights;
	int32_t *skip; /* leads from each place in the queue to the next whose piece still waits */
	int32_t waiting;
	Budget poll_budget;
} Nfdh;

/* Sorts the selection and keeps it. */
extern Nfdh nfdh_create(const Pieces *pieces, Selection selection);

/* Places what it can in the region, and returns the height that this takes. */
extern Tick nfdh_fill(Nfdh *nfdh, int32_t bin, const Region *region);

/* Places all the rest in new bins, which it adds to the layout's cost. */
extern void nfdh_fill_bins(Nfdh *nfdh);

#endif
