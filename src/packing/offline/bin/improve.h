/*
 * improve.h
 *	  Running the local search on the best layout: on all of it, or on some bins at a time.
 */
#ifndef PACKING_OFFLINE_BIN_IMPROVE_H
#define PACKING_OFFLINE_BIN_IMPROVE_H

#include "packing/offline/bin/ejection.h"

/* A step's time is quadratic in the boxes of a window. */
#define MAX_WINDOW_BOXES 3000

/* What is known of a bin of the best layout. */
typedef struct BinEntry
{
	int32_t first; /* of its items; the rest follow through "next" */
	int32_t count;
	double load;
} BinEntry;

typedef struct Improver
{
	Search *search;
	const Worth *worth;

	/* The best layout by bins. It is out of date if the cost is not this. */
	Tick cost;
	BinEntry *bins;
	int32_t *next;

	/* The window holds the layout's last bins. It lives in its own arena, NULL if none is open. */
	Arena *arena;
	Window window;
	Ejection ejection;
	int32_t outside;  /* the bins before the window's */
	int32_t reach;	  /* the boxes that a window should hold */
	int64_t patience; /* the work for each box that a window gets to save a bin */
	int64_t stint;	  /* what is left of that */
} Improver;

extern Improver improver_create(Search *search, const Worth *worth);

/* Searches for about this much work, or until it has saved a bin. It goes on at the next call. */
extern void improver_run(Improver *improver, int64_t work);

#endif
