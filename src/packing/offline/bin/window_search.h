/*
 * window_search.h
 *	  Running the local search on the best layout: on all of it, or on some bins at a time.
 */
#ifndef PACKING_OFFLINE_BIN_WINDOW_SEARCH_H
#define PACKING_OFFLINE_BIN_WINDOW_SEARCH_H

#include "packing/offline/bin/ruin_recreate.h"

/* A step's time is quadratic in the boxes of a window. */
#define MAX_WINDOW_BOXES 3000

/* What is known of a bin of the best layout. */
typedef struct BinEntry
{
	int32_t first; /* of its items; the rest follow through "next" */
	int32_t count;
	double load;
} BinEntry;

typedef struct WindowSearch
{
	Search *search;
	const Surrogate *surrogate;

	/* The best layout by bins. It is out of date if the cost is not this. */
	Tick cost;
	BinEntry *bins;
	int32_t *next;

	/* The window holds the layout's last bins. It lives in its own arena, NULL if none is open. */
	Arena *arena;
	Window window;
	RuinRecreate ruin_recreate;
	int32_t outside;		   /* the bins before the window's */
	int32_t target_boxes;	   /* the boxes that a window should hold */
	int64_t work_for_each_box; /* the work for each box that a window gets to save a bin */
	int64_t work_left;		   /* what is left of that */
} WindowSearch;

extern WindowSearch window_search_create(Search *search, const Surrogate *surrogate);

/* Searches for about this much work, or until it has saved a bin. It goes on at the next call. */
extern void window_search_run(WindowSearch *windows, int64_t work);

#endif
