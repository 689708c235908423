/*
 * ejection.c
 *	  Ruin and recreate with a bin too few, guided by prices.
 *
 * The boxes that have no place wait in a pool. A step empties some bins and
 * fills them again from their own boxes and the pool. It stands if the boxes
 * that it leaves out cost no more than the pool did. A box's price starts at its
 * worth and rises while it waits, until it pays to eject easier boxes for it.
 */
#include "packing/offline/bin/ejection.h"

#include "packing/offline/bin/holes.h"

#define PRICE_RISE 0.06 /* times the worth, each time that every bin has had a try */
#define PRICE_DECAY 0.05
#define RISES_BETWEEN_DECAYS 16

/* At this many boxes to a bin, best fit has half of the work. */
#define CROWDED 20.0

/* Shares of the steps by boxes, and of those by spaces. */
#define TWO_BIN_STEPS 0.6
#define ALL_BIN_STEPS 0.7

/* The most by which the square root of a price is raised at random, to order the queue. */
#define NOISE_BY_BOXES 1.5
#define NOISE_BY_SPACES 0.2

#define SHORT_QUEUE 48
#define STEP_WORK 60
#define QUEUE_WORK 25

Ejection
ejection_create(Window *window, Random *random)
{
	Ejection ejection = {.window = window, .random = random, .best_fit = best_fit_create(window)};

	ejection.pool = NEW_ARRAY(int32_t, window->box_count);
	ejection.queue = NEW_ARRAY(Candidate, window->box_count);
	ejection.entries = NEW_ARRAY(SortEntry, window->box_count);
	ejection.order = NEW_ARRAY(int32_t, window->bin_count);
	ejection.trials = NEW_ZEROED(WindowBin, window->bin_count);
	for (int32_t bin = 0; bin < window->bin_count; bin++)
		window_find_spaces(window, &window->bins[bin]);
	return ejection;
}

static void
enqueue(Ejection *ejection, int32_t box, double noise)
{
	double boost = 1 + noise * random_fraction(ejection->random);

	ejection->queue[ejection->queued++] =
		(Candidate){ejection->window->boxes[box].price * boost * boost, box, true};
}

static void
sort_queue(Ejection *ejection)
{
	Candidate *queue = ejection->queue;

	budget_spend(ejection->window->budget, STEP_WORK + QUEUE_WORK * (int64_t) ejection->queued);
	if (ejection->queued > SHORT_QUEUE)
	{
		SortEntry *entries = ejection->entries;

		for (int32_t i = 0; i < ejection->queued; i++)
		{
			entries[i].index = queue[i].box;
			memcpy(&entries[i].key, &queue[i].urgency, sizeof(double));
		}
		sort_entries(entries, ejection->queued); /* positive doubles rise with their bits */
		for (int32_t i = 0; i < ejection->queued; i++)
		{
			const SortEntry *entry = &entries[ejection->queued - 1 - i];

			queue[i].box = entry->index;
			memcpy(&queue[i].urgency, &entry->key, sizeof(double));
		}
		return;
	}
	for (int32_t next = 1; next < ejection->queued; next++)
	{
		Candidate moving = queue[next];
		int32_t at = next;

		for (; at > 0 && queue[at - 1].urgency < moving.urgency; at--)
			queue[at] = queue[at - 1];
		queue[at] = moving;
	}
}

/* Puts each waiting box of the queue into a hole if there is one. The rest are the new pool. */
static void
settle_queue(Ejection *ejection)
{
	Window *window = ejection->window;

	ejection->pool_count = 0;
	for (int32_t i = 0; i < ejection->queued; i++)
	{
		int32_t box = ejection->queue[i].box;
		int32_t bin;

		if (!ejection->queue[i].waiting)
			continue;
		bin = window->budget->left > 0 ? holes_find_bin(window, box, 0, ejection->random) : NO_BIN;
		if (bin != NO_BIN && holes_insert(window, &window->bins[bin], box))
			window_measure_spaces(window, &window->bins[bin]);
		else
			ejection->pool[ejection->pool_count++] = box;
	}
}

/* Picks bins at random, and queues their boxes behind the pool's. Returns the pool's price. */
static double
ruin(Ejection *ejection, int32_t bins, double noise)
{
	const Window *window = ejection->window;
	double price = 0;

	ejection->queued = 0;
	for (int32_t i = 0; i < ejection->pool_count; i++)
	{
		price += window->boxes[ejection->pool[i]].price;
		enqueue(ejection, ejection->pool[i], noise);
	}
	for (int32_t trial = 0; trial < bins; trial++)
	{
		int64_t pick = trial + random_below(ejection->random, window->bin_count - trial);
		int32_t number = ejection->order[pick];
		const WindowBin *bin = &window->bins[number];

		ejection->order[pick] = ejection->order[trial];
		ejection->order[trial] = number;
		window_clear_bin(window, &ejection->trials[trial]);
		for (int32_t i = 0; i < bin->count; i++)
			enqueue(ejection, bin->placed[i].box, noise);
	}
	ejection->bins_tried += bins;
	return price * (1 + 1e-9); /* the same boxes may add up in another order */
}

static void
swap_bins(WindowBin *left, WindowBin *right)
{
	WindowBin spare = *left;

	*left = *right;
	*right = spare;
}

/* One box of the pool goes first. Each box takes the first of one or two bins that has room. */
static void
step_by_boxes(Ejection *ejection)
{
	Window *window = ejection->window;
	Random *random = ejection->random;
	int32_t bins = window->bin_count > 1 && random_fraction(random) < TWO_BIN_STEPS ? 2 : 1;
	double allowed = ruin(ejection, bins, NOISE_BY_BOXES * random_fraction(random));
	BinSet spoken_for = bin_set_of(ejection->order[0]) | bin_set_of(ejection->order[bins - 1]);

	ejection->queue[random_below(random, ejection->pool_count)].urgency = 1e300;
	sort_queue(ejection);
	for (int32_t i = 0; i < ejection->queued; i++)
	{
		int32_t box = ejection->queue[i].box;
		int32_t refuge;

		if (window->budget->left <= 0)
			return;
		if (holes_insert(window, &ejection->trials[0], box) ||
			(bins == 2 && holes_insert(window, &ejection->trials[1], box)))
		{
			ejection->queue[i].waiting = false;
			continue;
		}

		/* It costs nothing to eject a box for which another bin has a hole. */
		refuge = holes_find_bin(window, box, spoken_for, random);
		if (refuge != NO_BIN)
			spoken_for |= bin_set_of(refuge);
		else
			allowed -= window->boxes[box].price;
		if (allowed < 0)
			return;
	}
	for (int32_t trial = 0; trial < bins; trial++)
	{
		window_measure_spaces(window, &ejection->trials[trial]);
		swap_bins(&window->bins[ejection->order[trial]], &ejection->trials[trial]);
	}
	settle_queue(ejection);
}

/* Best fit needs a wide choice of boxes, so it takes many bins at once. */
static void
step_by_spaces(Ejection *ejection)
{
	Window *window = ejection->window;
	Random *random = ejection->random;
	int32_t bins = random_fraction(random) < ALL_BIN_STEPS
					   ? window->bin_count
					   : 1 + (int32_t) random_below(random, window->bin_count);
	double allowed = ruin(ejection, bins, NOISE_BY_SPACES * random_fraction(random));

	sort_queue(ejection);
	best_fit_start(&ejection->best_fit, ejection->queue, ejection->queued, random);
	for (int32_t trial = 0; trial < bins; trial++)
		best_fit_fill(&ejection->best_fit, &ejection->trials[trial]);
	for (int32_t i = 0; i < ejection->queued; i++)
		if (ejection->queue[i].waiting)
			allowed -= window->boxes[ejection->queue[i].box].price;
	if (allowed < 0)
		return;
	for (int32_t trial = 0; trial < bins; trial++)
	{
		window_find_spaces(window, &ejection->trials[trial]);
		swap_bins(&window->bins[ejection->order[trial]], &ejection->trials[trial]);
	}
	settle_queue(ejection);
}

static void
raise_prices(Ejection *ejection)
{
	WindowBox *boxes = ejection->window->boxes;

	for (int32_t i = 0; i < ejection->pool_count; i++)
		boxes[ejection->pool[i]].price += PRICE_RISE * boxes[ejection->pool[i]].worth;
	ejection->bins_tried = 0;
	if (++ejection->raises % RISES_BETWEEN_DECAYS != 0)
		return;
	for (int32_t box = 0; box < ejection->window->box_count; box++)
		boxes[box].price -= PRICE_DECAY * (boxes[box].price - boxes[box].worth);
	budget_spend(ejection->window->budget, ejection->window->box_count);
}

/* Returns the work that it took. */
static int64_t
step(Ejection *ejection)
{
	const Window *window = ejection->window;
	double crowding = window->box_count / (CROWDED * window->bin_count);
	bool by_spaces = ejection->best_fit_lead <= 0;
	int64_t work = window->budget->left;

	if (by_spaces)
		step_by_spaces(ejection);
	else
		step_by_boxes(ejection);
	if (ejection->bins_tried >= window->bin_count)
		raise_prices(ejection);
	work -= window->budget->left;
	ejection->best_fit_lead += (double) work * (by_spaces ? 1 : -crowding * crowding);
	return work;
}

void
ejection_dissolve_bin(Ejection *ejection)
{
	Window *window = ejection->window;
	WindowBin *last = &window->bins[--window->bin_count];

	for (int32_t bin = 0; bin < window->bin_count; bin++)
	{
		ejection->order[bin] = bin;
		if (window->bins[bin].load < last->load)
			swap_bins(&window->bins[bin], last);
	}
	ejection->dissolved_load = last->load;
	ejection->queued = 0;
	for (int32_t i = 0; i < last->count; i++)
		enqueue(ejection, last->placed[i].box, 0);
	sort_queue(ejection);
	settle_queue(ejection);
}

bool
ejection_run(Ejection *ejection, int64_t work)
{
	Window *window = ejection->window;

	while (ejection->pool_count > 0 && work > 0 && window->budget->left > 0)
		work -= step(ejection);
	if (ejection->pool_count > 0)
		return false;
	for (int32_t bin = window->bin_count - 1; bin >= 0; bin--)
		if (window->bins[bin].count == 0)
			swap_bins(&window->bins[bin], &window->bins[--window->bin_count]);
	return true;
}

bool
ejection_reopen_bin(Ejection *ejection)
{
	Window *window = ejection->window;
	WindowBin *bin = &window->bins[window->bin_count++];

	window_clear_bin(window, bin);
	ejection->queued = 0;
	for (int32_t i = 0; i < ejection->pool_count; i++)
		enqueue(ejection, ejection->pool[i], 0);
	sort_queue(ejection);
	settle_queue(ejection);
	return ejection->pool_count == 0 && bin->load < ejection->dissolved_load;
}
