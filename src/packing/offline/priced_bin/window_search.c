/*
 * window_search.c
 *	  Runs ruin and recreate with prices on a layout of any size.
 *
 * Each window starts from the best layout (bin/bin_lists.c), and takes steps (steps.c)
 * under a ceiling just below its price. Whenever no box is unplaced, it is written back
 * and the ceiling falls. A window that goes long without that is dropped, and the next
 * one is larger and gets more work.
 *
 * If the layout leaves items out, some of them join a window as its first unplaced boxes.
 * It then has no ceiling, price only breaks ties, and it is written back whenever it
 * leaves out less volume. Under "partial", every other window looks for a lower price
 * instead, since the volume may be the most that fits.
 */
#include "packing/offline/priced_bin/window_search.h"

#include <math.h>

#include "packing/offline/priced_bin/steps.h"

/*
 * A larger window has more room to gather, and slower steps. It starts with so many boxes,
 * and with at most so many that are left out. Round figures.
 */
#define MAX_WINDOW_BINS 160
#define FIRST_TARGET_BOXES 1024
#define MAX_LEFT_OUT_BOXES 256

/*
 * How long a window may go without a gain. Little work finds easy gains cheaply, where
 * there are other windows to turn to. The whole layout gets a multiple. On 600 and 5,000
 * boxes, a fifth of the work cost 1% more, and five times it 0.1%. The multiple hardly matters.
 */
#define FIRST_WORK_FOR_EACH_BOX 1000
#define WHOLE_LAYOUT_PATIENCE 20

/*
 * What the bins' price is worth, as a share of the size that they hold. More takes a lower
 * price more eagerly, and leaves more boxes out for it. From 0.4 to 1 the costs on samples
 * of the public sets were within 0.4%.
 */
#define WORTH 0.7

/* The same while items are left out, when price only breaks ties. */
#define TIE_WORTH 1e-7

/*
 * How often penalties rise, over the rate for identical bins. More often leaves a local
 * optimum sooner, and forgets which boxes are large. From 0.3 to 1 the costs were within
 * 0.4%, and at 2.5 higher. Under "partial" some boxes may never fit, and would come to
 * displace better ones: from 0 to 0.5, lower rates filled bins up to 0.3% better.
 */
#define USUAL_RISE 0.4
#define PARTIAL_RISE 0.05

/* Work to charge for opening a window, and for each bin or type that this looks at. */
#define WINDOW_WORK 1000
#define COUNT_WORK 3

/* A window, and what the best layout has in its place. */
typedef struct OpenWindow
{
	Window window;
	PricedSteps steps;
	PackCost price;
	int32_t left_out; /* the last so many of the items in no bin */
	double left_out_volume;
	int64_t idle_work; /* since it was opened or last gained */
	bool gained;
} OpenWindow;

PricedWindows
priced_windows_create(PricedState *priced)
{
	return (PricedWindows){.priced = priced,
						   .lists = {.search = priced->search, .surrogate = &priced->surrogate},
						   .target_boxes = FIRST_TARGET_BOXES,
						   .work_for_each_box = FIRST_WORK_FOR_EACH_BOX};
}

static void
read_layout(PricedWindows *windows)
{
	const Search *search = windows->priced->search;
	int32_t count = 0;

	bin_lists_build(&windows->lists);
	host_free(windows->left_out);

	/* A window may trade a large item for all its small ones. */
	windows->left_out =
		NEW_ARRAY(int32_t, windows->priced->left_out > 0 ? search->instance->items : 0);
	for (int32_t item = 0; count < windows->priced->left_out; item++)
	{
		host_poll_every(item);
		if (search->best.bin[item] == NO_BIN)
			windows->left_out[count++] = item;
	}
}

static double
unplaced_volume(const OpenWindow *open)
{
	const Refill *refill = &open->steps.refill;
	const Instance *instance = open->window.instance;
	double volume = 0;

	for (int32_t i = 0; i < refill->unplaced_count; i++)
		volume +=
			sides_volume(instance_size(instance, open->window.boxes[refill->unplaced[i]].item_type),
						 instance->spec.dims);
	budget_spend(open->window.budget, (int64_t) COUNT_WORK * refill->unplaced_count);
	return volume;
}

/* Moves a random sample of the items in no bin to the end of their list, and adds it. */
static void
add_left_out(PricedWindows *windows, OpenWindow *open)
{
	PricedState *priced = windows->priced;

	for (int32_t end = priced->left_out; end > priced->left_out - open->left_out; end--)
	{
		int64_t pick = random_below(&priced->search->random, end);
		int32_t item = windows->left_out[pick];

		windows->left_out[pick] = windows->left_out[end - 1];
		windows->left_out[end - 1] = item;
		(void) window_add_item(&open->window, &priced->surrogate, item);
	}
}

static int32_t *
count_unused_bins(const PricedState *priced)
{
	Search *search = priced->search;
	int32_t *left = NEW_ARRAY(int32_t, priced->type_count);

	for (int32_t type = 0; type < priced->type_count; type++)
		left[type] = priced->types[type].count;
	for (int32_t bin = 0; bin < search->best.bins; bin++)
		left[search->best.bin_types[bin]]--;
	budget_spend(&search->budget,
				 COUNT_WORK * ((int64_t) search->best.bins + 10 * (int64_t) priced->type_count));
	return left;
}

/* Sets the steps' aim by the window as it is, which the best layout has too. */
static void
aim_below(OpenWindow *open)
{
	PricedSteps *steps = &open->steps;
	const Window *window = &open->window;
	double load = 0;
	double room = 0;

	for (int32_t bin = 0; bin < window->bin_count; bin++)
	{
		load += window->bins[bin].load;
		room += steps->priced->sizes[window->bins[bin].type];
	}
	open->price = steps->price;
	open->left_out = steps->refill.unplaced_count;
	open->left_out_volume = unplaced_volume(open);
	steps->fill = fmin(load / room, 1);
	steps->worth = (open->left_out > 0 ? TIE_WORTH : WORTH) * load / (double) steps->price;
	steps->ceiling = open->left_out > 0 ? MAX_ITEMS * MAX_PRICE : steps->price - 1;
	steps->rise = open->left_out > 0 && window->instance->spec.partial ? PARTIAL_RISE : USUAL_RISE;
}

/* The chosen bins hold this many boxes. */
static void
open_window(PricedWindows *windows, OpenWindow *open, int32_t boxes)
{
	PricedState *priced = windows->priced;
	Search *search = priced->search;
	const BinLists *lists = &windows->lists;
	Window *window = &open->window;
	PricedSteps *steps = &open->steps;
	int32_t bins = lists->count - lists->outside;

	*steps = (PricedSteps){.priced = priced, .left = count_unused_bins(priced)};
	steps->most_bins = boxes + open->left_out;
	steps->plan = NEW_ARRAY(int32_t, 2 * steps->most_bins);
	*window = window_create(search->instance, 0, boxes + open->left_out, &search->budget);
	window->bins = NEW_ZEROED(WindowBin, steps->most_bins);
	for (; window->bin_count < bins; window->bin_count++)
	{
		WindowBin *bin = &window->bins[window->bin_count];

		bin->type = search->best.bin_types[lists->outside + window->bin_count];
		window_clear_bin(window, bin);
		steps->price += priced->types[bin->type].price;
	}
	bin_lists_load(lists, window);
	add_left_out(windows, open);
	steps->refill = refill_create(window, steps->most_bins, &search->random);
	for (int32_t bin = 0; bin < bins; bin++)
		steps->refill.order[bin] = bin;
	for (int32_t box = boxes; box < window->box_count; box++)
		steps->refill.unplaced[steps->refill.unplaced_count++] = box;
	aim_below(open);
}

static void
store_window(PricedWindows *windows, OpenWindow *open)
{
	PricedState *priced = windows->priced;
	Layout *best = &priced->search->best;
	const Refill *refill = &open->steps.refill;

	bin_lists_store(&windows->lists, &open->window);
	best->bins = windows->lists.count;
	best->cost += open->steps.price - open->price;
	priced->left_out -= open->left_out;
	priced->left_out_volume -= open->left_out_volume;
	for (int32_t i = 0; i < refill->unplaced_count; i++)
	{
		int32_t item = open->window.boxes[refill->unplaced[i]].item;

		best->bin[item] = NO_BIN;
		windows->left_out[priced->left_out++] = item;
	}
	aim_below(open);
	priced->left_out_volume =
		priced->left_out > 0 ? priced->left_out_volume + open->left_out_volume : 0;
	priced->search->algorithm = "ruin_and_recreate";
}

static bool
has_gained(const OpenWindow *open)
{
	if (open->left_out == 0)
		return open->steps.refill.unplaced_count == 0;
	return layout_is_better(unplaced_volume(open), open->steps.price, open->left_out_volume,
							open->price);
}

static void
close_window(PricedWindows *windows)
{
	if (windows->arena != NULL)
		arena_delete(windows->arena);
	windows->arena = NULL;
	windows->open = NULL;
}

void
priced_windows_forget_layout(PricedWindows *windows)
{
	close_window(windows);
	windows->lists.count = 0;
}

/* Searches the open window for up to this much work. Says whether to keep it open. */
static bool
search_window(PricedWindows *windows, int64_t work)
{
	OpenWindow *open = windows->open;
	const Budget *budget = &windows->priced->search->budget;
	int64_t patience = windows->work_for_each_box * open->window.box_count *
					   (windows->lists.outside == 0 ? WHOLE_LAYOUT_PATIENCE : 1);

	while (work > 0 && open->idle_work < patience && priced_goes_on(windows->priced))
	{
		int64_t before = budget->left;
		bool gains = priced_step(&open->steps) && budget->left > 0 && has_gained(open);

		open->idle_work = gains ? 0 : open->idle_work + before - budget->left;
		open->gained |= gains;
		if (gains)
			store_window(windows, open);
		work -= before - budget->left;
	}
	if (open->idle_work < patience)
		return true;
	if (!open->gained || windows->lists.outside == 0)
	{
		windows->work_for_each_box += windows->work_for_each_box / 4;
		windows->target_boxes = windows->target_boxes < MAX_WINDOW_BOXES / 2
									? 2 * windows->target_boxes
									: MAX_WINDOW_BOXES;
	}
	return false;
}

/* Opens none if every bin that was drawn holds too many boxes. */
static void
open_next_window(PricedWindows *windows)
{
	PricedState *priced = windows->priced;
	int32_t boxes = bin_lists_choose(&windows->lists, MAX_WINDOW_BINS, windows->target_boxes);
	Arena *outer;

	budget_spend(&priced->search->budget, WINDOW_WORK);
	if (boxes == 0)
		return;
	windows->arena = arena_create();
	outer = arena_switch(windows->arena);
	windows->open = NEW_ZEROED(OpenWindow, 1);
	if (windows->opened++ % 2 == 0 || !priced->search->instance->spec.partial)
		windows->open->left_out =
			priced->left_out < MAX_LEFT_OUT_BOXES ? priced->left_out : MAX_LEFT_OUT_BOXES;
	open_window(windows, windows->open, boxes);
	arena_switch(outer);
}

void
priced_windows_run(PricedWindows *windows, int64_t work)
{
	Arena *outer;
	bool stay;

	if (windows->lists.count == 0)
		read_layout(windows);
	if (windows->open == NULL)
		open_next_window(windows);
	if (windows->open == NULL)
		return;
	outer = arena_switch(windows->arena);
	stay = search_window(windows, work);
	arena_switch(outer);
	if (!stay)
		close_window(windows);
}
