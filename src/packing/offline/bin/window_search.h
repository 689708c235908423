/*
 * window_search.h
 *	  Running ruin and recreate on the best layout: on all of it, or on some bins at a time.
 */
#ifndef PACKING_OFFLINE_BIN_WINDOW_SEARCH_H
#define PACKING_OFFLINE_BIN_WINDOW_SEARCH_H

#include "packing/offline/bin/ruin_recreate.h"

/*
 * A step's time is quadratic in the boxes of a window. With more than this, the usual
 * budget would pay for hardly a step. A round figure.
 */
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

	/* The items of each bin of the best layout. Out of date if that no longer has this cost. */
	Tick cost;
	BinEntry *bins;
	int32_t *next;

	/* The window holds the layout's last bins. It lives in its own arena, NULL if none is open. */
	Arena *arena;
	Window window;
	RuinRecreate ruin_recreate;
	int32_t outside;		   /* the bins before the window's */
	int32_t target_boxes;	   /* how many a window should hold */
	int64_t work_for_each_box; /* how long a window may try to save a bin */
	int64_t work_left;		   /* for the open window */
} WindowSearch;

extern WindowSearch window_search_create(Search *search, const Surrogate *surrogate);

/* Searches for about this much work, or until it has saved a bin. The next call resumes. */
extern void window_search_run(WindowSearch *windows, int64_t work);

#endif
