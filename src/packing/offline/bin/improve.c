/*
 * improve.c
 *	  Choosing windows, and writing their gains back to the best layout.
 */
#include "packing/offline/bin/improve.h"

#define NO_ITEM (-1)

#define MAX_WINDOW_BINS 160
#define LEAST_WINDOW_BINS 8 /* unless they hold too many boxes */
#define DRAWS_FOR_A_BIN 8

/* Both grow whenever a window fails to save a bin. */
#define FIRST_REACH 1024
#define FIRST_PATIENCE 2500

#define INDEX_WORK 10

Improver
improver_create(Search *search, const Worth *worth)
{
	return (Improver){
		.search = search, .worth = worth, .reach = FIRST_REACH, .patience = FIRST_PATIENCE};
}

static void
link_item(Improver *improver, int32_t item, double worth)
{
	BinEntry *bin = &improver->bins[improver->search->best.bin[item]];

	improver->next[item] = bin->count > 0 ? bin->first : NO_ITEM;
	bin->first = item;
	bin->count++;
	bin->load += worth;
}

static void
index_layout(Improver *improver)
{
	Search *search = improver->search;
	const Instance *instance = search->instance;

	host_free(improver->bins);
	improver->cost = search->best.cost;
	improver->bins = NEW_ZEROED(BinEntry, improver->cost);
	if (improver->next == NULL)
		improver->next = NEW_ARRAY(int32_t, instance->items);
	for (int32_t type = instance->item_types - 1; type >= 0; type--)
	{
		double worth = worth_of_type(improver->worth, type);

		for (int32_t item = instance->first[type]; item < instance->first[type + 1]; item++)
		{
			link_item(improver, item, worth);
			budget_spend(&search->budget, INDEX_WORK);
		}
	}
}

static void
number_items(const Improver *improver, int32_t bin)
{
	for (int32_t item = improver->bins[bin].first; item != NO_ITEM; item = improver->next[item])
	{
		improver->search->best.bin[item] = bin;
		budget_spend(&improver->search->budget, INDEX_WORK);
	}
}

/* Renumbers a bin as the last of those outside the window, and then moves the border past it. */
static void
take_bin(Improver *improver, int32_t bin)
{
	int32_t last = --improver->outside;
	BinEntry taken = improver->bins[bin];

	improver->bins[bin] = improver->bins[last];
	improver->bins[last] = taken;
	number_items(improver, bin);
	number_items(improver, last);
}

static int32_t
lightest_bin(const Improver *improver)
{
	int32_t lightest = 0;

	for (int32_t bin = 1; bin < improver->outside; bin++)
	{
		host_poll_every(bin);
		if (improver->bins[bin].load < improver->bins[lightest].load)
			lightest = bin;
	}
	budget_spend(&improver->search->budget, improver->outside);
	return lightest;
}

/* The lightest of a few: light bins have the room that the search needs. */
static int32_t
light_bin(const Improver *improver)
{
	int64_t best = random_below(&improver->search->random, improver->outside);

	for (int draw = 1; draw < DRAWS_FOR_A_BIN; draw++)
	{
		int64_t bin = random_below(&improver->search->random, improver->outside);

		best = improver->bins[bin].load < improver->bins[best].load ? bin : best;
	}
	return (int32_t) best;
}

/* Returns the number of boxes in the bins that it chose. */
static int32_t
choose_bins(Improver *improver)
{
	int32_t boxes = improver->search->instance->items;

	improver->outside = 0;
	if (improver->cost <= MAX_WINDOW_BINS && boxes <= improver->reach)
		return boxes;
	improver->outside = (int32_t) improver->cost;
	boxes = 0;
	for (int taken = 0; taken < MAX_WINDOW_BINS && improver->outside > 0; taken++)
	{
		int32_t bin = taken == 0 ? lightest_bin(improver) : light_bin(improver);

		if (boxes + improver->bins[bin].count >
			(taken < LEAST_WINDOW_BINS ? MAX_WINDOW_BOXES : improver->reach))
			continue;
		boxes += improver->bins[bin].count;
		take_bin(improver, bin);
	}
	return boxes;
}

static void
dissolve_bin(Improver *improver)
{
	ejection_dissolve_bin(&improver->ejection);
	improver->stint = improver->patience * improver->window.box_count;
}

/* Fails if the bins hold too many boxes. */
static bool
open_window(Improver *improver)
{
	Search *search = improver->search;
	int32_t boxes = choose_bins(improver);
	int32_t bins = (int32_t) improver->cost - improver->outside;
	Arena *outer;

	if (bins < 2)
		return false;
	improver->arena = arena_create();
	outer = arena_switch(improver->arena);
	improver->window = window_create(search->instance, bins, boxes, &search->budget);
	for (int32_t bin = 0; bin < bins; bin++)
		for (int32_t item = improver->bins[improver->outside + bin].first; item != NO_ITEM;
			 item = improver->next[item])
			window_load(&improver->window, improver->worth, &search->best, item, bin);
	improver->ejection = ejection_create(&improver->window, &search->random);
	dissolve_bin(improver);
	arena_switch(outer);
	return true;
}

static void
close_window(Improver *improver)
{
	if (improver->arena != NULL)
		arena_delete(improver->arena);
	improver->arena = NULL;
}

/* Every box of the window must have a place. */
static void
store_window(Improver *improver)
{
	Search *search = improver->search;
	const Window *window = &improver->window;
	int32_t number = improver->outside;

	for (int32_t index = 0; index < window->bin_count; index++)
	{
		const WindowBin *bin = &window->bins[index];

		if (bin->count == 0)
			continue;
		window_store(window, bin, number, &search->best);
		improver->bins[number++] = (BinEntry){0};
		for (int32_t i = 0; i < bin->count; i++)
		{
			const WindowBox *box = &window->boxes[bin->placed[i].box];

			link_item(improver, box->item, box->worth);
		}
	}
	if (number < search->best.cost)
		search->algorithm = "ruin_and_recreate";
	search->best.cost = improver->cost = number;
	budget_spend(&search->budget, INDEX_WORK * (int64_t) window->box_count);
}

/* Says whether to stay with the window. */
static bool
search_window(Improver *improver, int64_t work)
{
	Search *search = improver->search;
	bool whole = improver->outside == 0;
	int64_t before = search->budget.left;

	if (ejection_run(&improver->ejection, whole || work < improver->stint ? work : improver->stint))
	{
		store_window(improver);
		improver->patience -= (improver->patience - FIRST_PATIENCE) / 8;
		if (!whole || improver->window.bin_count < 2 || !search_goes_on(search))
			return false;
		dissolve_bin(improver);
		return true;
	}
	improver->stint -= before - search->budget.left;
	if (whole || improver->stint > 0 || search->budget.left <= 0)
		return true;
	if (ejection_reopen_bin(&improver->ejection))
		store_window(improver);
	improver->patience += improver->patience / 4;
	improver->reach =
		improver->reach < MAX_WINDOW_BOXES / 2 ? 2 * improver->reach : MAX_WINDOW_BOXES;
	return false;
}

void
improver_run(Improver *improver, int64_t work)
{
	Arena *outer;
	bool stay;

	if (improver->cost != improver->search->best.cost)
	{
		close_window(improver);
		index_layout(improver);
	}
	if (improver->arena == NULL && !open_window(improver))
	{
		budget_spend(&improver->search->budget, INDEX_WORK * (int64_t) MAX_WINDOW_BINS);
		return;
	}
	outer = arena_switch(improver->arena);
	stay = search_window(improver, work);
	arena_switch(outer);
	if (!stay)
		close_window(improver);
}
