/*
 * priced_windows.c
 *	  Improves a layout in bins of several types, a few bins at a time.
 *
 * This is a large neighbourhood search. A window is some bins with their items, some of
 * the items that are left out, and some of the types in stock. It is packed anew as an
 * instance of its own, and the result replaces the old bins unless it is worse.
 *
 * A third of a window's bins are wasteful ones, whose price is far above the value of
 * their items. The others are drawn at random, half of them by way of an item type, so
 * that rare sizes take part too. A window is packed either by the configuration LP
 * (dive.c) or by trading bins for cheaper ones (retype.c). The method that has gained
 * more often gets more of the work. Windows grow while nothing is gained.
 */
#include "packing/offline/priced_vector/priced_windows.h"

#include <math.h>

#include "packing/offline/common/part.h"
#include "packing/offline/priced_vector/dive.h"
#include "packing/offline/priced_vector/retype.h"
#include "packing/offline/vector/exchange.h"
#include "packing/util/sort.h"

/*
 * The most bins of a window, at first and in the end; each failure adds one. Larger
 * windows find more, but take longer. On generated vectors of 2 to 5 dimensions, 12
 * and 96 cost 0.3% more.
 */
#define FIRST_BINS 48
#define MAX_BINS 200

/* A window for the LP takes no further bin once it has this many item types. */
#define DIVE_ITEM_TYPES 64

/* The left-out items of a window, and the types besides those of its bins. Round figures. */
#define MAX_LEFT_OUT 24
#define OTHER_TYPES 12

/* A wasteful bin is the worst of this many in a row, give or take chance. A round figure. */
#define WASTE_SCAN 256

/* The work for one window: for each item type in the LP, or each item in retyping. */
#define DIVE_WORK 20000
#define RETYPE_WORK 1000

#define END_OF_LIST (-1)

/* The layout, in a form in which bins can come and go. A bin number is in use or spare. */
typedef struct Windows
{
	Search *search;
	const Instance *instance;
	Layout *layout;
	const double *values;
	WindowRecord *record;
	int32_t *stock;
	int32_t *next; /* for each item, the next in its bin */
	int32_t *head; /* for each bin, or END_OF_LIST if its number is spare */
	float *waste;
	Indexes spare;
	Indexes left_out;

	/* The window. */
	Indexes bins;
	Indexes items;
	Indexes types;
	int32_t item_types;
	int32_t serial;
	int32_t *seen_in; /* for each item type, the serial of the last window that had it */
} Windows;

static void
link_item(Windows *windows, int32_t item, int32_t item_type, int32_t bin)
{
	windows->layout->bin[item] = bin;
	if (bin == NO_BIN)
	{
		indexes_append(&windows->left_out, item);
		return;
	}
	windows->next[item] = windows->head[bin];
	windows->head[bin] = item;
	windows->waste[bin] -= (float) windows->values[item_type];
}

static void
clear_bin(Windows *windows, int32_t bin)
{
	windows->head[bin] = END_OF_LIST;
	windows->waste[bin] =
		(float) windows->instance->spec.types[windows->layout->bin_types[bin]].price;
}

static void
read_layout(Windows *windows)
{
	const Instance *instance = windows->instance;

	for (int32_t bin = 0; bin < windows->layout->bins; bin++)
	{
		host_poll_every(bin);
		clear_bin(windows, bin);
	}
	for (int32_t item_type = 0; item_type < instance->item_types; item_type++)
		for (int32_t item = instance->first[item_type]; item < instance->first[item_type + 1];
			 item++)
		{
			host_poll_every(item);
			link_item(windows, item, item_type, windows->layout->bin[item]);
		}
}

/* Closes the gaps that the spare numbers leave. */
static void
renumber_bins(Windows *windows)
{
	Layout *layout = windows->layout;
	int32_t bins = 0;

	for (int32_t bin = 0; bin < layout->bins; bin++)
	{
		host_poll_every(bin);
		if (windows->head[bin] == END_OF_LIST)
			continue;
		for (int32_t item = windows->head[bin]; bins < bin && item != END_OF_LIST;
			 item = windows->next[item])
			layout->bin[item] = bins;
		layout->bin_types[bins++] = layout->bin_types[bin];
	}
	layout->bins = bins;
}

static bool
is_listed(const Indexes *list, int32_t index)
{
	for (int32_t at = 0; at < list->count; at++)
		if (list->at[at] == index)
			return true;
	return false;
}

static int32_t
draw_wasteful_bin(Windows *windows)
{
	Random *random = &windows->search->random;
	int32_t bins = windows->layout->bins;
	int32_t bin = (int32_t) random_below(random, bins);
	int32_t worst = bin;
	double most = 0;

	for (int32_t seen = 0; seen < WASTE_SCAN && seen < bins; seen++)
	{
		if (windows->waste[bin] > most && windows->head[bin] != END_OF_LIST)
		{
			double drawn = windows->waste[bin] * random_fraction(random);

			worst = drawn > most ? bin : worst;
			most = drawn > most ? drawn : most;
		}
		bin = bin + 1 < bins ? bin + 1 : 0;
	}
	budget_spend(&windows->search->budget, 2 * (int64_t) (bins < WASTE_SCAN ? bins : WASTE_SCAN));
	return worst;
}

/* May return NO_BIN, a spare number, or a bin that the window has already. */
static int32_t
draw_bin(Windows *windows, int32_t draw)
{
	const Instance *instance = windows->instance;
	Random *random = &windows->search->random;
	int32_t item_type;

	if (draw % 3 == 0)
		return draw_wasteful_bin(windows);
	if (draw % 3 == 1)
		return (int32_t) random_below(random, windows->layout->bins);
	item_type = (int32_t) random_below(random, instance->item_types);
	return windows->layout->bin[instance->first[item_type] +
								random_below(random, instance_count(instance, item_type))];
}

static void
add_item(Windows *windows, int32_t item)
{
	int32_t *seen_in = &windows->seen_in[instance_type_of(windows->instance, item)];

	indexes_append(&windows->items, item);
	windows->item_types += *seen_in != windows->serial;
	*seen_in = windows->serial;
}

/* A bin with more items than the window still has room for stays out. */
static void
add_bin(Windows *windows, int32_t bin)
{
	int32_t room = MAX_WINDOW_ITEMS - windows->items.count;
	int32_t count = 0;

	if (bin == NO_BIN || windows->head[bin] == END_OF_LIST || is_listed(&windows->bins, bin))
		return;
	for (int32_t item = windows->head[bin]; item != END_OF_LIST && count <= room;
		 item = windows->next[item])
		count++;
	budget_spend(&windows->search->budget, 5 * (int64_t) count);
	if (count > room)
		return;
	for (int32_t item = windows->head[bin]; item != END_OF_LIST; item = windows->next[item])
		add_item(windows, item);
	indexes_append(&windows->bins, bin);
}

static void
sort_rising(Indexes *list)
{
	SortEntry *entries = NEW_ARRAY(SortEntry, list->count);

	for (int32_t at = 0; at < list->count; at++)
		entries[at] = (SortEntry){(uint64_t) list->at[at], list->at[at]};
	sort_entries(entries, list->count);
	for (int32_t at = 0; at < list->count; at++)
		list->at[at] = entries[at].index;
	host_free(entries);
}

/* Those of the window's bins, and all others or a few at random, by rising price. */
static void
choose_types(Windows *windows)
{
	int32_t types = windows->instance->spec.type_count;
	bool all = types <= 2 * OTHER_TYPES;

	windows->types.count = 0;
	for (int32_t at = 0; at < windows->bins.count + (all ? types : OTHER_TYPES); at++)
	{
		bool own = at < windows->bins.count;
		int32_t type = own	 ? windows->layout->bin_types[windows->bins.at[at]]
					   : all ? at - windows->bins.count
							 : (int32_t) random_below(&windows->search->random, types);

		if (!is_listed(&windows->types, type))
			indexes_append(&windows->types, type);
	}
	sort_rising(&windows->types);
}

/* The left-out items that it takes are no longer in that list. */
static void
choose_window(Windows *windows, WindowMethod method)
{
	Random *random = &windows->search->random;
	Indexes *left_out = &windows->left_out;
	int32_t most = (int32_t) fmin(MAX_BINS, FIRST_BINS + windows->record->failures);
	int32_t bins = 2 + (int32_t) random_below(random, most - 1);

	windows->bins.count = windows->items.count = windows->item_types = 0;
	windows->serial++;
	while (left_out->count > 0 && windows->items.count < MAX_LEFT_OUT)
	{
		int32_t *drawn = &left_out->at[random_below(random, left_out->count)];

		add_item(windows, *drawn);
		*drawn = left_out->at[--left_out->count];
	}
	for (int32_t draw = 0; draw < 3 * bins && windows->bins.count < bins &&
						   windows->bins.count < windows->layout->bins - windows->spare.count &&
						   (method != BY_DIVING || windows->item_types < DIVE_ITEM_TYPES);
		 draw++)
		add_bin(windows, draw_bin(windows, draw));
	sort_rising(&windows->items);
	choose_types(windows);
}

static int32_t
place_in(const Indexes *list, int32_t index)
{
	int32_t at = 0;

	while (list->at[at] != index)
		at++;
	return at;
}

/* Makes the window an instance, with its present layout. Its bins count as in stock. */
static Instance
extract_window(const Windows *windows, Layout *layout)
{
	Instance part = instance_part(windows->instance, &windows->items);
	BinType *types = NEW_ARRAY(BinType, windows->types.count);

	for (int32_t at = 0; at < windows->types.count; at++)
	{
		types[at] = part.spec.types[windows->types.at[at]];
		if (types[at].count < MAX_ITEMS)
			types[at].count = windows->stock[windows->types.at[at]];
	}
	part.spec.types = types;
	part.spec.type_count = windows->types.count;
	*layout = layout_create(&part);
	for (; layout->bins < windows->bins.count; layout->bins++)
	{
		int32_t type =
			place_in(&windows->types, windows->layout->bin_types[windows->bins.at[layout->bins]]);

		layout->bin_types[layout->bins] = type;
		layout->cost += types[type].price;
		types[type].count += types[type].count < MAX_ITEMS;
	}
	for (int32_t item = 0; item < part.items; item++)
	{
		int32_t bin = windows->layout->bin[windows->items.at[item]];

		layout->bin[item] = bin != NO_BIN ? place_in(&windows->bins, bin) : NO_BIN;
	}
	return part;
}

/* Replaces the window's bins by those of its new layout, or of its old one. */
static void
store_window(Windows *windows, const Layout *packed)
{
	const Spec *spec = &windows->instance->spec;
	Layout *layout = windows->layout;

	for (int32_t at = 0; at < windows->bins.count; at++)
	{
		int32_t bin = windows->bins.at[at];

		windows->stock[layout->bin_types[bin]]++;
		layout->cost -= spec->types[layout->bin_types[bin]].price;
		windows->head[bin] = END_OF_LIST;
		indexes_append(&windows->spare, bin);
	}
	windows->bins.count = 0;
	for (int32_t at = 0; at < packed->bins; at++)
	{
		Indexes *spare = &windows->spare;
		int32_t bin = spare->count > 0 ? spare->at[--spare->count] : layout->bins++;

		layout->bin_types[bin] = windows->types.at[packed->bin_types[at]];
		windows->stock[layout->bin_types[bin]]--;
		clear_bin(windows, bin);
		indexes_append(&windows->bins, bin);
	}
	layout->cost += packed->cost;
	for (int32_t at = 0; at < windows->items.count; at++)
	{
		int32_t item = windows->items.at[at];

		link_item(windows, item, instance_type_of(windows->instance, item),
				  packed->bin[at] != NO_BIN ? windows->bins.at[packed->bin[at]] : NO_BIN);
	}
}

static bool
dive_on_window(Search *search, const Instance *part, const Layout *old, Layout *packed)
{
	Budget *budget = &search->budget;
	bool all_placed = priced_layout_left_out(part, old) == 0;
	PricedDive dive = {all_placed ? old->cost : INT64_MAX, DIVE_WORK * (int64_t) part->item_types,
					   true, &search->random, budget};
	PricedLp lp;

	if (!priced_lp_applies(part))
		return false;
	lp = priced_lp_create(part, false);
	budget_spend(budget, 1000 + 10 * (int64_t) part->item_types * part->spec.type_count);
	priced_lp_add_layout(&lp, old, budget);
	return priced_lp_solve(&lp, dive.cutoff - 1, budget->left - dive.work, budget) &&
		   lp.lower_bound < dive.cutoff && priced_dive(&dive, &lp, packed);
}

/* Packs the window anew, and says whether that gained. */
static bool
search_window(Windows *windows, WindowMethod method)
{
	Search *search = windows->search;
	Arena *scratch = arena_create();
	Arena *outer = arena_switch(scratch);
	Layout old;
	Instance part = extract_window(windows, &old);
	Layout packed = priced_layout_create(&part);
	int64_t work = RETYPE_WORK * (int64_t) part.items * (1 + windows->record->failures / 16);
	bool found = method == BY_DIVING
					 ? dive_on_window(search, &part, &old, &packed)
					 : retype_try(&part, &old, &packed, work, &search->random, &search->budget);

	/* What was cut short by the budget is dropped, so that more work never ends worse. */
	int order = found && search->budget.left > 0 ? priced_layout_compare(&part, &packed, &old) : 1;

	arena_switch(outer);
	store_window(windows, order <= 0 ? &packed : &old);
	arena_delete(scratch);
	return order < 0;
}

static WindowMethod
next_method(const WindowRecord *record)
{
	double diving =
		(double) record->spent[BY_DIVING] / (2 + record->gains[BY_DIVING]) / record->diving_share;
	double retyping = (double) record->spent[BY_RETYPING] / (2 + record->gains[BY_RETYPING]);

	return diving < retyping ? BY_DIVING : BY_RETYPING;
}

static void
take_step(Windows *windows)
{
	Search *search = windows->search;
	WindowRecord *record = windows->record;
	WindowMethod method = next_method(record);
	int64_t before = search->budget.left;

	choose_window(windows, method);
	budget_spend(&search->budget, 1500 + 100 * (int64_t) windows->items.count);
	if (windows->items.count > 0 && search_window(windows, method))
	{
		search->algorithm = method == BY_DIVING ? "configuration_lp" : "exchange_search";
		record->gains[method]++;
		record->failures /= 2;
	}
	else
		record->failures++;
	record->spent[method] += before - search->budget.left;
}

void
priced_windows_improve(Search *search, const double *values, int64_t work, WindowRecord *record)
{
	const Instance *instance = search->instance;
	Arena *scratch = arena_create();
	Arena *outer = arena_switch(scratch);
	Windows windows = {.search = search,
					   .instance = instance,
					   .layout = &search->best,
					   .values = values,
					   .record = record,
					   .stock = stock_left(&instance->spec, &search->best),
					   .next = NEW_ARRAY(int32_t, instance->items),
					   .head = NEW_ARRAY(int32_t, instance->items),
					   .waste = NEW_ARRAY(float, instance->items),
					   .seen_in = NEW_ZEROED(int32_t, instance->item_types)};
	int64_t stop = search->budget.left - work;

	read_layout(&windows);
	budget_spend(&search->budget, 10 * (int64_t) instance->items);
	while (search->budget.left > stop && search->budget.left > 0 &&
		   (windows.left_out.count > 0 || search->best.cost > search->lower_bound))
		take_step(&windows);
	renumber_bins(&windows);
	arena_switch(outer);
	arena_delete(scratch);
}
