/*
 * matching.h
 *	  Fitting a new packing onto the old one, so that as little as possible moves.
 *
 * "from" and "to" list the same items. One that has bin 0 in "from" is an arrival.
 */
#ifndef PACKING_POOL_REPACK_MATCHING_H
#define PACKING_POOL_REPACK_MATCHING_H

#include "packing/pool/bins/bin_set.h"

typedef enum Matching
{
	MATCH_NONE,	 /* the lowest numbers, whatever they held */
	MATCH_EQUAL, /* a bin that is there already stays; the rest are built in empty bins */
	MATCH_ALIKE	 /* each bin takes the number of one that holds much the same */
} Matching;

/*
 * Gives the bins of "to" their numbers, and unless MATCH_NONE lets equal items
 * swap places. Bins with a pinned item keep theirs. False if bins have run out.
 */
extern bool match_packing(Bins *bins, const ItemList *from, ItemList *to, Matching matching);

#endif
