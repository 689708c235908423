/*
 * window_search.c
 *	  Runs ruin and recreate on a layout of any size, one window of bins at a time.
 *
 * A small layout is one window, and the search stays on it. For a large one, a window
 * is the emptiest bin and a sample of other bins that have room to spare. If the
 * search saves a bin there, the window is written back. If it runs out of work, the
 * window is dropped, and the next one is larger and gets more work.
 *
 * Bins are renumbered so that the window's are the layout's last. A saved bin then
 * leaves no gap in the numbers.
 */
#include "packing/offline/bin/window_search.h"

#define NO_ITEM (-1)

/*
 * A window of more bins has more room to gather, and slower steps. Each bin is the
 * emptiest of so many draws. Halving or doubling the most bins, or the draws, changed the
 * bins of 10,000 to 20,000 boxes by at most 0.3%.
 */
#define MAX_WINDOW_BINS 160
#define LEAST_WINDOW_BINS 8 /* unless they hold too many boxes */
#define DRAWS_FOR_A_BIN 8

/*
 * Both grow whenever a window fails to save a bin. Low ones find easy savings cheaply, and
 * waste windows where there are none. Halving or doubling either changed the bins by at
 * most 0.3%.
 */
#define FIRST_TARGET_BOXES 1024
#define FIRST_WORK_FOR_EACH_BOX 2500

/* Work to charge for listing or renumbering an item. */
#define INDEX_WORK 10

WindowSearch
window_search_create(Search *search, const Surrogate *surrogate)
{
	return (WindowSearch){.search = search,
						  .surrogate = surrogate,
						  .target_boxes = FIRST_TARGET_BOXES,
						  .work_for_each_box = FIRST_WORK_FOR_EACH_BOX};
}

static void
link_item(WindowSearch *windows, int32_t item, double size)
{
	BinEntry *bin = &windows->bins[windows->search->best.bin[item]];

	windows->next[item] = bin->count > 0 ? bin->first : NO_ITEM;
	bin->first = item;
	bin->count++;
	bin->load += size;
}

static void
index_layout(WindowSearch *windows)
{
	Search *search = windows->search;
	const Instance *instance = search->instance;

	host_free(windows->bins);
	windows->cost = search->best.cost;
	windows->bins = NEW_ZEROED(BinEntry, windows->cost);
	if (windows->next == NULL)
		windows->next = NEW_ARRAY(int32_t, instance->items);
	for (int32_t type = instance->item_types - 1; type >= 0; type--)
	{
		double size = surrogate_size(windows->surrogate, type);

		for (int32_t item = instance->first[type]; item < instance->first[type + 1]; item++)
		{
			link_item(windows, item, size);
			budget_spend(&search->budget, INDEX_WORK);
		}
	}
}

static void
number_items(const WindowSearch *windows, int32_t bin)
{
	for (int32_t item = windows->bins[bin].first; item != NO_ITEM; item = windows->next[item])
	{
		windows->search->best.bin[item] = bin;
		budget_spend(&windows->search->budget, INDEX_WORK);
	}
}

/* Adds a bin to the window, by swapping its number with that of the last bin outside. */
static void
take_bin(WindowSearch *windows, int32_t bin)
{
	int32_t last = --windows->outside;
	BinEntry taken = windows->bins[bin];

	windows->bins[bin] = windows->bins[last];
	windows->bins[last] = taken;
	number_items(windows, bin);
	number_items(windows, last);
}

static int32_t
emptiest_bin(const WindowSearch *windows)
{
	int32_t emptiest = 0;

	for (int32_t bin = 1; bin < windows->outside; bin++)
	{
		host_poll_every(bin);
		if (windows->bins[bin].load < windows->bins[emptiest].load)
			emptiest = bin;
	}
	budget_spend(&windows->search->budget, windows->outside);
	return emptiest;
}

/* The emptiest of a few random bins outside the window. */
static int32_t
draw_bin(const WindowSearch *windows)
{
	int64_t best = random_below(&windows->search->random, windows->outside);

	for (int draw = 1; draw < DRAWS_FOR_A_BIN; draw++)
	{
		int64_t bin = random_below(&windows->search->random, windows->outside);

		best = windows->bins[bin].load < windows->bins[best].load ? bin : best;
	}
	return (int32_t) best;
}

/* Chooses the bins of the next window, and returns the number of their boxes. */
static int32_t
choose_bins(WindowSearch *windows)
{
	int32_t boxes = windows->search->instance->items;

	windows->outside = 0;
	if (windows->cost <= MAX_WINDOW_BINS && boxes <= windows->target_boxes)
		return boxes;
	windows->outside = (int32_t) windows->cost;
	boxes = 0;
	for (int taken = 0; taken < MAX_WINDOW_BINS && windows->outside > 0; taken++)
	{
		int32_t bin = taken == 0 ? emptiest_bin(windows) : draw_bin(windows);

		if (boxes + windows->bins[bin].count >
			(taken < LEAST_WINDOW_BINS ? MAX_WINDOW_BOXES : windows->target_boxes))
			continue;
		boxes += windows->bins[bin].count;
		take_bin(windows, bin);
	}
	return boxes;
}

static void
remove_bin(WindowSearch *windows)
{
	ruin_recreate_remove_bin(&windows->ruin_recreate);
	windows->work_left = windows->work_for_each_box * windows->window.box_count;
}

/* Returns false if no two bins could be chosen, because they hold too many boxes. */
static bool
open_window(WindowSearch *windows)
{
	Search *search = windows->search;
	int32_t boxes = choose_bins(windows);
	int32_t bins = (int32_t) windows->cost - windows->outside;
	Arena *outer;

	if (bins < 2)
		return false;
	windows->arena = arena_create();
	outer = arena_switch(windows->arena);
	windows->window = window_create(search->instance, bins, boxes, &search->budget);
	for (int32_t bin = 0; bin < bins; bin++)
		for (int32_t item = windows->bins[windows->outside + bin].first; item != NO_ITEM;
			 item = windows->next[item])
			window_load(&windows->window, windows->surrogate, &search->best, item, bin);
	windows->ruin_recreate = ruin_recreate_create(&windows->window, &search->random);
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
	const Window *window = &windows->window;
	int32_t number = windows->outside;

	for (int32_t index = 0; index < window->bin_count; index++)
	{
		const WindowBin *bin = &window->bins[index];

		window_store(window, bin, number, &search->best);
		windows->bins[number++] = (BinEntry){0};
		for (int32_t i = 0; i < bin->count; i++)
		{
			const WindowBox *box = &window->boxes[bin->placed[i].box];

			link_item(windows, box->item, box->size);
		}
	}
	search->algorithm = "ruin_and_recreate";
	search->best.cost = windows->cost = number;
	budget_spend(&search->budget, INDEX_WORK * (int64_t) window->box_count);
}

/* Searches the open window for up to this much work. Says whether to keep it open. */
static bool
search_window(WindowSearch *windows, int64_t work)
{
	Search *search = windows->search;
	bool whole = windows->outside == 0;
	int64_t before = search->budget.left;

	if (ruin_recreate_run(&windows->ruin_recreate,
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

	if (windows->cost != windows->search->best.cost)
	{
		close_window(windows);
		index_layout(windows);
	}
	if (windows->arena == NULL && !open_window(windows))
	{
		budget_spend(&windows->search->budget, INDEX_WORK * (int64_t) MAX_WINDOW_BINS);
		return;
	}
	outer = arena_switch(windows->arena);
	stay = search_window(windows, work);
	arena_switch(outer);
	if (!stay)
		close_window(windows);
}
