/*
 * window_search.h
 *	  Running ruin and recreate on the best layout: on all of it, or on some bins at a time.
 */
#ifndef PACKING_OFFLINE_BIN_WINDOW_SEARCH_H
#define PACKING_OFFLINE_BIN_WINDOW_SEARCH_H

#include "packing/offline/bin/bin_lists.h"
#include "packing/offline/bin/ruin_recreate.h"

typedef struct WindowSearch
{
	Search *search;
	BinLists lists; /* out of date if the best layout no longer has as many bins */

	/* The window holds the layout's last bins. It lives in its own arena, NULL if none is open. */
	Arena *arena;
	Window window;
	Refill refill;
	int32_t target_boxes;	   /* how many a window should hold */
	int64_t work_for_each_box; /* how long a window may try to save a bin */
	int64_t work_left;		   /* for the open window */
} WindowSearch;

extern WindowSearch window_search_create(Search *search, const Surrogate *surrogate);

/* Searches for about this much work, or until it has saved a bin. The next call resumes. */
extern void window_search_run(WindowSearch *windows, int64_t work);

#endif
