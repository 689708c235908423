/*
 * window_search.c
 *	  Runs ruin and recreate on a layout of any size, one window of bins at a time.
 *
 * A small layout is one window, and the search stays on it. For a large one, a window
 * is a sample of its emptier bins (bin_lists.c). If the
 * search saves a bin there, the window is written back. If it runs out of work, the
 * window is dropped, and the next one is larger and gets more work.
 */
#include "packing/offline/bin/window_search.h"

/*
 * A window of more bins has more room to gather, and slower steps. Halving or doubling it
 * changed the bins of 10,000 to 20,000 boxes by at most 0.3%.
 */
#define MAX_WINDOW_BINS 160

/*
 * Both grow whenever a window fails to save a bin. Low ones find easy savings cheaply, and
 * waste windows where there are none. Halving or doubling either changed the bins by at
 * most 0.3%.
 */
#define FIRST_TARGET_BOXES 1024
#define FIRST_WORK_FOR_EACH_BOX 2500

/* Work to charge for a window that could not be opened. */
#define FAILED_WINDOW_WORK 1600

WindowSearch
window_search_create(Search *search, const Surrogate *surrogate)
{
	return (WindowSearch){.search = search,
						  .lists = {.search = search, .surrogate = surrogate},
						  .target_boxes = FIRST_TARGET_BOXES,
						  .work_for_each_box = FIRST_WORK_FOR_EACH_BOX};
}

static void
remove_bin(WindowSearch *windows)
{
	ruin_recreate_remove_bin(&windows->refill);
	windows->work_left = windows->work_for_each_box * windows->window.box_count;
}

/* Returns false if no two bins could be chosen, because they hold too many boxes. */
static bool
open_window(WindowSearch *windows)
{
	Search *search = windows->search;
	int32_t boxes = bin_lists_choose(&windows->lists, MAX_WINDOW_BINS, windows->target_boxes);
	int32_t bins = windows->lists.count - windows->lists.outside;
	Arena *outer;

	if (bins < 2)
		return false;
	windows->arena = arena_create();
	outer = arena_switch(windows->arena);
	windows->window = window_create(search->instance, bins, boxes, &search->budget);
	bin_lists_load(&windows->lists, &windows->window);
	windows->refill = refill_create(&windows->window, bins, &search->random);
	remove_bin(windows);
	arena_switch(outer);
	return true;
}

static void
close_window(WindowSearch *windows)
{
	if (windows->arena != NULL)
		arena_delete(windows->arena);
	windows->arena = NULL;
}

/* Writes the window back to the best layout. Every box of it must have a place. */
static void
store_window(WindowSearch *windows)
{
	Search *search = windows->search;

	bin_lists_store(&windows->lists, &windows->window);
	search->best.cost = windows->lists.count;
	search->algorithm = "ruin_and_recreate";
}

/* Searches the open window for up to this much work. Says whether to keep it open. */
static bool
search_window(WindowSearch *windows, int64_t work)
{
	Search *search = windows->search;
	bool whole = windows->lists.outside == 0;
	int64_t before = search->budget.left;

	if (ruin_recreate_run(&windows->refill,
						  whole || work < windows->work_left ? work : windows->work_left))
	{
		store_window(windows);
		windows->work_for_each_box -= (windows->work_for_each_box - FIRST_WORK_FOR_EACH_BOX) / 8;
		if (!whole || windows->window.bin_count < 2 || !search_goes_on(search))
			return false;
		remove_bin(windows);
		return true;
	}
	windows->work_left -= before - search->budget.left;
	if (whole || windows->work_left > 0 || search->budget.left <= 0)
		return true;
	windows->work_for_each_box += windows->work_for_each_box / 4;
	windows->target_boxes =
		windows->target_boxes < MAX_WINDOW_BOXES / 2 ? 2 * windows->target_boxes : MAX_WINDOW_BOXES;
	return false;
}

void
window_search_run(WindowSearch *windows, int64_t work)
{
	Arena *outer;
	bool stay;

	if (windows->lists.count != windows->search->best.cost)
	{
		close_window(windows);
		bin_lists_build(&windows->lists);
	}
	if (windows->arena == NULL && !open_window(windows))
	{
		budget_spend(&windows->search->budget, FAILED_WINDOW_WORK);
		return;
	}
	outer = arena_switch(windows->arena);
	stay = search_window(windows, work);
	arena_switch(outer);
	if (!stay)
		close_window(windows);
}
