/*
 * bin_lists.c
 *	  Takes windows of bins out of a layout of any size, and writes them back.
 *
 * A window is the emptiest bin and a sample of others that have room to spare. Where
 * bins have prices, the emptiest is the one that holds least for its price. Bins are
 * renumbered so that the window's are the layout's last. It can then come back with
 * fewer bins or more, and leaves no gap in the numbers.
 */
#include "packing/offline/bin/bin_lists.h"

#include "packing/model/catalogue.h"

#define LEAST_WINDOW_BINS 8 /* unless they hold too many boxes */

/*
 * Each bin of a window is the emptiest of so many draws. More find emptier bins, and the
 * same ones more often. Halving or doubling it changed the bins by at most 0.3%.
 */
#define DRAWS_FOR_A_BIN 8

/* Work to charge for listing or renumbering an item. */
#define INDEX_WORK 10

static void
link_item(BinLists *lists, int32_t item, double size)
{
	const Search *search = lists->search;
	int32_t number = search->best.bin[item];
	BinEntry *bin = &lists->bins[number];

	if (search->best.bin_types != NULL)
		size /=
			(double) catalogue_type(&search->instance->spec, search->best.bin_types[number]).price;
	lists->next[item] = bin->count > 0 ? bin->first : NO_ITEM;
	bin->first = item;
	bin->count++;
	bin->load += size;
}

void
bin_lists_build(BinLists *lists)
{
	Search *search = lists->search;
	const Instance *instance = search->instance;

	host_free(lists->bins);
	lists->count = search->best.bin_types != NULL ? search->best.bins : (int32_t) search->best.cost;
	lists->bins = NEW_ZEROED(BinEntry, lists->count);
	if (lists->next == NULL)
		lists->next = NEW_ARRAY(int32_t, instance->items);
	for (int32_t type = instance->item_types - 1; type >= 0; type--)
	{
		double size = surrogate_size(lists->surrogate, type);

		for (int32_t item = instance->first[type]; item < instance->first[type + 1]; item++)
		{
			if (search->best.bin[item] != NO_BIN)
				link_item(lists, item, size);
			budget_spend(&search->budget, INDEX_WORK);
		}
	}
}

static void
number_items(const BinLists *lists, int32_t bin)
{
	for (int32_t item = lists->bins[bin].first; item != NO_ITEM; item = lists->next[item])
	{
		lists->search->best.bin[item] = bin;
		budget_spend(&lists->search->budget, INDEX_WORK);
	}
}

/* Adds a bin to the window, by swapping its number with that of the last bin outside. */
static void
take_bin(BinLists *lists, int32_t bin)
{
	int32_t last = --lists->outside;
	int32_t *types = lists->search->best.bin_types;
	BinEntry taken = lists->bins[bin];

	lists->bins[bin] = lists->bins[last];
	lists->bins[last] = taken;
	if (types != NULL)
	{
		int32_t type = types[bin];

		types[bin] = types[last];
		types[last] = type;
	}
	number_items(lists, bin);
	number_items(lists, last);
}

static int32_t
emptiest_bin(const BinLists *lists)
{
	int32_t emptiest = 0;

	for (int32_t bin = 1; bin < lists->outside; bin++)
	{
		host_poll_every(bin);
		if (lists->bins[bin].load < lists->bins[emptiest].load)
			emptiest = bin;
	}
	budget_spend(&lists->search->budget, lists->outside);
	return emptiest;
}

/* The emptiest of a few random bins outside the window. */
static int32_t
draw_bin(const BinLists *lists)
{
	int64_t best = random_below(&lists->search->random, lists->outside);

	for (int draw = 1; draw < DRAWS_FOR_A_BIN; draw++)
	{
		int64_t bin = random_below(&lists->search->random, lists->outside);

		best = lists->bins[bin].load < lists->bins[best].load ? bin : best;
	}
	return (int32_t) best;
}

int32_t
bin_lists_choose(BinLists *lists, int32_t most_bins, int32_t target_boxes)
{
	int32_t boxes = 0;

	lists->outside = 0;
	for (int32_t bin = 0; bin < lists->count && bin < most_bins; bin++)
		boxes += lists->bins[bin].count;
	if (lists->count <= most_bins && boxes <= target_boxes)
		return boxes;
	lists->outside = lists->count;
	boxes = 0;
	for (int taken = 0; taken < most_bins && lists->outside > 0; taken++)
	{
		int32_t bin = taken == 0 ? emptiest_bin(lists) : draw_bin(lists);

		if (boxes + lists->bins[bin].count >
			(taken < LEAST_WINDOW_BINS ? MAX_WINDOW_BOXES : target_boxes))
			continue;
		boxes += lists->bins[bin].count;
		take_bin(lists, bin);
	}
	return boxes;
}

void
bin_lists_load(const BinLists *lists, Window *window)
{
	for (int32_t bin = lists->outside; bin < lists->count; bin++)
		for (int32_t item = lists->bins[bin].first; item != NO_ITEM; item = lists->next[item])
			window_load(window, lists->surrogate, &lists->search->best, item, bin - lists->outside);
}

void
bin_lists_store(BinLists *lists, const Window *window)
{
	Layout *best = &lists->search->best;

	if (lists->outside + window->bin_count > lists->count)
		lists->bins = host_realloc(lists->bins, sizeof(BinEntry) *
													(size_t) (lists->outside + window->bin_count));
	lists->count = lists->outside + window->bin_count;
	for (int32_t number = lists->outside; number < lists->count; number++)
	{
		const WindowBin *bin = &window->bins[number - lists->outside];

		window_store(window, bin, number, best);
		if (best->bin_types != NULL)
			best->bin_types[number] = bin->type;
		lists->bins[number] = (BinEntry){0};
		for (int32_t i = 0; i < bin->count; i++)
		{
			const WindowBox *box = &window->boxes[bin->placed[i].box];

			link_item(lists, box->item, box->size);
		}
	}
	budget_spend(&lists->search->budget, INDEX_WORK * (int64_t) window->box_count);
}
