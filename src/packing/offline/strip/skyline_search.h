/*
 * skyline_search.h
 *	  A local search for an order in which rectangles fit under a lower height_limit.
 */
#ifndef PACKING_OFFLINE_STRIP_SKYLINE_SEARCH_H
#define PACKING_OFFLINE_STRIP_SKYLINE_SEARCH_H

#include "packing/offline/strip/top_items.h"

/* Each item may take two places in a lineup. */
#define MAX_SKYLINE_SEARCH_ITEMS (ORDER_POSITIONS / 2)

typedef struct SkylineSearch
{
	Search *search;
	TopItems top_items;
	bool sideways; /* the fill's floor is the strip's left wall */
	SkylineFill fill;
} SkylineSearch;

/*
 * Starts from a random mix of the usual sorted orders. Only a top_items of all items
 * may be filled sideways; any other must be one of the search's best layout.
 */
extern SkylineSearch skyline_search_create(Search *search, TopItems top_items, bool sideways);

/*
 * Aims that share of the way from the best length to the lower bound, at least
 * a tick, and aims anew after each success. Says whether the best was improved.
 */
extern bool skyline_search_run(SkylineSearch *state, double stride, int64_t work);

#endif
