/*
 * skyline_search.h
 *	  A local search for an order in which rectangles fit a shorter strip.
 */
#ifndef PACKING_OFFLINE_STRIP_SKYLINE_SEARCH_H
#define PACKING_OFFLINE_STRIP_SKYLINE_SEARCH_H

#include "packing/offline/strip/top_items.h"

/* Each item may take two positions in the order. */
#define MAX_SKYLINE_SEARCH_ITEMS (ORDER_POSITIONS / 2)

typedef struct SkylineSearch
{
	Search *search;
	TopItems top_items;
	bool sideways; /* fill from the strip's left wall to its right, rather than upward */
	SkylineFill fill;
} SkylineSearch;

/*
 * Starts from an order by size, with a random measure of size. The items must be the
 * top of the search's best layout, or else all items. Only all items may be filled
 * sideways.
 */
extern SkylineSearch skyline_search_create(Search *search, TopItems top_items, bool sideways);

/*
 * Searches for this much work. It takes a target by the stride (rounds.h), and a new
 * one after each success. Says whether it improved the best layout. It may be called
 * again to resume.
 */
extern bool skyline_search_run(SkylineSearch *state, double stride, int64_t work);

/*
 * Swaps until an order leaves nothing out under the fill's present bounds, and says
 * whether one did. Takes its work from "*work".
 */
extern bool skyline_search_fit_all(SkylineSearch *state, int64_t *work);

#endif
