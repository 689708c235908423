/*
 * window_search.h
 *	  Running ruin and recreate with prices on the best layout, one window at a time.
 */
#ifndef PACKING_OFFLINE_PRICED_BIN_WINDOW_SEARCH_H
#define PACKING_OFFLINE_PRICED_BIN_WINDOW_SEARCH_H

#include "packing/offline/bin/bin_lists.h"
#include "packing/offline/priced_bin/state.h"

typedef struct PricedWindows
{
	PricedState *priced;
	BinLists lists;	   /* without bins while the layout is not listed */
	int32_t *left_out; /* the items in no bin, as many as are left out */
	int64_t opened;
	int32_t target_boxes;	   /* how many a window should hold */
	int64_t work_for_each_box; /* how long a window may go without a gain */

	/* The open window lives in its own arena. Both are NULL if there is none. */
	Arena *arena;
	struct OpenWindow *open;
} PricedWindows;

extern PricedWindows priced_windows_create(PricedState *priced);

/* Must be called whenever another method has changed the best layout. */
extern void priced_windows_forget_layout(PricedWindows *windows);

/* Searches for about this much work. The next call resumes. */
extern void priced_windows_run(PricedWindows *windows, int64_t work);

#endif
