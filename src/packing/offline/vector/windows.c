/*
 * windows.c
 *	  Runs the exchange search on a layout of any size, a window of bins at a time.
 *
 * The search takes time in proportion to its bins for each step, so a large layout
 * is searched in parts. A pass puts each bin into one window. A window takes half
 * of its bins from the emptiest that are left, because they have free room, and
 * half from anywhere, because they have other sizes to swap.
 */
#include "packing/offline/vector/windows.h"

#include "packing/offline/vector/demand.h"
#include "packing/offline/vector/exchange.h"
#include "packing/util/sort.h"

/*
 * The work that a window may spend on one bin, for each of its items. It doubles
 * with each pass, so easy gains in all windows come before hard ones in any. On
 * 20,000 random vectors, half and double change the cost by under 0.2%.
 */
#define FIRST_WORK_FOR_AN_ITEM 500

/* A prime above MAX_ITEMS, so its multiples visit every bin, in a scattered order. */
#define SCATTER INT64_C(2654435761)

typedef enum BinState
{
	BIN_WAITING,
	BIN_SEARCHED,
	BIN_ELIMINATED
} BinState;

typedef struct Pass
{
	Search *search;
	const int32_t *item_type_of;
	int32_t bins;
	int32_t *first;		 /* for each bin, and one more: where its items start in "contents" */
	int32_t *contents;	 /* the items, bin after bin */
	SortEntry *emptiest; /* the bins, by rising surrogate size of their load */
	uint8_t *state;		 /* a BinState for each bin */
	int32_t next_emptiest;
	int32_t next_scattered;

	Window window;
	int32_t *window_bins; /* the layout's numbers for its bins and items */
	int32_t *window_items;
} Pass;

/* Sorts the items by bin, with a counting sort. */
static void
list_contents(Pass *pass)
{
	const int32_t *bin_of = pass->search->best.bin;
	int32_t items = pass->search->instance->items;

	pass->first = NEW_ZEROED(int32_t, pass->bins + 2);
	pass->contents = NEW_ARRAY(int32_t, items);
	for (int32_t item = 0; item < items; item++)
	{
		host_poll_every(item);
		pass->first[bin_of[item] + 2]++;
	}
	for (int32_t bin = 0; bin < pass->bins; bin++)
		pass->first[bin + 2] += pass->first[bin + 1];
	for (int32_t item = 0; item < items; item++)
	{
		host_poll_every(item);
		pass->contents[pass->first[bin_of[item] + 1]++] = item;
	}
}

static void
order_bins(Pass *pass, const double *axis_weights)
{
	const Instance *instance = pass->search->instance;

	pass->emptiest = NEW_ZEROED(SortEntry, pass->bins);
	for (int32_t item = 0; item < instance->items; item++)
	{
		int32_t bin = pass->search->best.bin[item];
		const Tick *size = instance_size(instance, pass->item_type_of[item]);

		host_poll_every(item);
		pass->emptiest[bin].index = bin;
		pass->emptiest[bin].key +=
			(uint64_t) (int64_t) (0x1p23 * surrogate_size(instance->spec.dims, size, axis_weights));
	}
	sort_entries(pass->emptiest, pass->bins);
}

/* A bin with more items than the window still has room for is skipped in this pass. */
static void
add_to_window(Pass *pass, int32_t bin)
{
	Window *window = &pass->window;

	if (pass->state[bin] != BIN_WAITING)
		return;
	pass->state[bin] = BIN_SEARCHED;
	if (window->items + pass->first[bin + 1] - pass->first[bin] > MAX_WINDOW_ITEMS)
		return;
	for (int32_t place = pass->first[bin]; place < pass->first[bin + 1]; place++)
	{
		pass->window_items[window->items] = pass->contents[place];
		window->item_type[window->items] = pass->item_type_of[pass->contents[place]];
		window->bin[window->items++] = window->bins;
	}
	pass->window_bins[window->bins++] = bin;
}

static void
fill_window(Pass *pass)
{
	Window *window = &pass->window;

	window->bins = window->items = 0;
	while (pass->next_emptiest < pass->bins && window->bins < MAX_WINDOW_BINS / 2 &&
		   window->items < MAX_WINDOW_ITEMS * 3 / 4)
	{
		host_poll_every(pass->next_emptiest);
		add_to_window(pass, pass->emptiest[pass->next_emptiest++].index);
		add_to_window(pass, (int32_t) (pass->next_scattered++ * SCATTER % pass->bins));
	}
}

static void
search_window(Pass *pass, ExchangeSettings *settings, int64_t work_for_an_item)
{
	Search *search = pass->search;
	Window *window = &pass->window;
	int32_t before = window->bins;

	settings->target_bins = before - (search->best.cost - search->lower_bound);
	settings->work_for_a_bin = work_for_an_item * window->items;
	exchange_run(settings, window, &search->random, &search->budget);
	for (int32_t item = 0; item < window->items; item++)
		search->best.bin[pass->window_items[item]] = pass->window_bins[window->bin[item]];
	for (int32_t bin = window->bins; bin < before; bin++)
		pass->state[pass->window_bins[bin]] = BIN_ELIMINATED;
	search->best.cost -= before - window->bins;
}

/* Closes the gaps that eliminated bins left in the numbering. */
static void
renumber_bins(Pass *pass)
{
	int32_t *bin_of = pass->search->best.bin;
	int32_t *numbers = pass->first;

	for (int32_t bin = 0, number = 0; bin < pass->bins; bin++)
	{
		numbers[bin] = number;
		number += pass->state[bin] != BIN_ELIMINATED;
	}
	for (int32_t item = 0; item < pass->search->instance->items; item++)
	{
		host_poll_every(item);
		bin_of[item] = numbers[bin_of[item]];
	}
}

static void
run_pass(Search *search, ExchangeSettings *settings, const int32_t *item_type_of,
		 int64_t work_for_an_item)
{
	const Instance *instance = search->instance;
	Arena *scratch = arena_create();
	Arena *outer = arena_switch(scratch);
	Pass pass = {.search = search,
				 .item_type_of = item_type_of,
				 .bins = (int32_t) search->best.cost,
				 .state = NEW_ZEROED(uint8_t, search->best.cost),
				 .window = {.item_type = NEW_ARRAY(int32_t, MAX_WINDOW_ITEMS),
							.bin = NEW_ARRAY(int32_t, MAX_WINDOW_ITEMS)},
				 .window_bins = NEW_ARRAY(int32_t, MAX_WINDOW_BINS),
				 .window_items = NEW_ARRAY(int32_t, MAX_WINDOW_ITEMS)};

	list_contents(&pass);
	order_bins(&pass, settings->axis_weights);
	budget_spend(&search->budget,
				 (int64_t) instance->items * (20 + instance->spec.dims) + 30 * (int64_t) pass.bins);
	while (pass.next_emptiest < pass.bins && search_goes_on(search) &&
		   search->budget.left > settings->stop)
	{
		fill_window(&pass);
		search_window(&pass, settings, work_for_an_item);
	}
	renumber_bins(&pass);
	arena_switch(outer);
	arena_delete(scratch);
}

void
windows_improve(Search *search, int64_t work)
{
	const Instance *instance = search->instance;
	int32_t *item_type_of = instance_item_types(instance);
	double axis_weights[MAX_DIMS];
	ExchangeSettings settings = {instance, axis_weights, search->lower_bound, work,
								 search->budget.left - work};
	Tick before = search->best.cost;

	demand_axis_weights(instance, axis_weights);
	if (before <= MAX_WINDOW_BINS && instance->items <= MAX_WINDOW_ITEMS)
	{
		Window whole = {(int32_t) before, instance->items, item_type_of, search->best.bin, NULL};

		exchange_run(&settings, &whole, &search->random, &search->budget);
		search->best.cost = whole.bins;
	}
	else
		for (int64_t work_for_an_item = FIRST_WORK_FOR_AN_ITEM;
			 search_goes_on(search) && search->budget.left > settings.stop;
			 work_for_an_item += work_for_an_item < INT32_MAX ? work_for_an_item : 0)
			run_pass(search, &settings, item_type_of, work_for_an_item);
	if (search->best.cost < before)
		search->algorithm = "exchange_search";
	host_free(item_type_of);
}
