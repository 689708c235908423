/*
 * ruin_recreate.c
 *	  Ruin and recreate: a local search for a packing with one bin less.
 *
 * One bin is removed, and those of its boxes that fit nowhere else are unplaced. A step
 * refills some bins from their own boxes and the unplaced ones (refill.c). It is kept if
 * the penalties of the boxes that it leaves unplaced add up to no more than before.
 *
 * There are two kinds of step. In a step by boxes, each box chooses a space in one or
 * two bins (insertion.c). In a step by spaces, each space of many bins chooses a box
 * (best_fit.c).
 */
#include "packing/offline/bin/ruin_recreate.h"

#include "packing/offline/fill/insertion.h"

/*
 * The share of the steps by boxes that take two bins, and of those by spaces that take
 * all. Larger steps reach further, and are slower. Half of either, or every step, changed
 * the bins by at most 0.2%.
 */
#define TWO_BIN_STEPS 0.6
#define ALL_BIN_STEPS 0.7

/*
 * Refills one or two bins. One of the unplaced boxes goes in first, and the rest
 * follow by priority, each into the first bin that has room. The step is dropped as
 * soon as too much is left out.
 */
static void
step_by_boxes(Refill *state)
{
	Window *window = state->window;
	Random *random = state->random;
	int32_t bins = window->bin_count > 1 && random_fraction(random) < TWO_BIN_STEPS ? 2 : 1;
	double allowed = refill_ruin(state, bins, NOISE_BY_BOXES * random_fraction(random));

	state->queue[random_below(random, state->unplaced_count)].priority = 1e300;
	refill_sort_queue(state);
	for (int32_t i = 0; i < state->queued; i++)
	{
		int32_t box = state->queue[i].box;

		if (window->budget->left <= 0)
			return;
		if (insertion_place(window, &state->trials[0], box) ||
			(bins == 2 && insertion_place(window, &state->trials[1], box)))
		{
			state->queue[i].waiting = false;
			continue;
		}
		allowed -= window->boxes[box].penalty;
		if (allowed < 0)
			return;
	}
	for (int32_t trial = 0; trial < bins; trial++)
	{
		window_update_longest(window, &state->trials[trial]);
		window_swap_bins(&window->bins[state->order[trial]], &state->trials[trial]);
	}
	refill_insert_waiting(state);
}

/* Refills many bins, and mostly all, because best fit needs a wide choice of boxes. */
static void
step_by_spaces(Refill *state)
{
	Window *window = state->window;
	Random *random = state->random;
	int32_t bins = random_fraction(random) < ALL_BIN_STEPS
					   ? window->bin_count
					   : 1 + (int32_t) random_below(random, window->bin_count);
	double allowed = refill_ruin(state, bins, NOISE_BY_SPACES * random_fraction(random));

	refill_sort_queue(state);
	best_fit_start(&state->best_fit, state->queue, state->queued, random);
	for (int32_t trial = 0; trial < bins; trial++)
		best_fit_fill(&state->best_fit, &state->trials[trial]);
	for (int32_t i = 0; i < state->queued; i++)
		if (state->queue[i].waiting)
			allowed -= window->boxes[state->queue[i].box].penalty;
	if (allowed < 0)
		return;
	for (int32_t trial = 0; trial < bins; trial++)
	{
		window_find_spaces(window, &state->trials[trial]);
		window_swap_bins(&window->bins[state->order[trial]], &state->trials[trial]);
	}
	refill_insert_waiting(state);
}

/* Takes a step of the kind that is behind its share of the work. Returns the work that it took. */
static int64_t
step(Refill *state)
{
	const Window *window = state->window;
	bool by_spaces = refill_next_is_by_spaces(state);
	int64_t work = window->budget->left;

	if (by_spaces)
		step_by_spaces(state);
	else
		step_by_boxes(state);
	if (state->bins_tried >= window->bin_count)
		refill_raise_penalties(state);
	work -= window->budget->left;
	refill_count_work(state, by_spaces, work);
	return work;
}

void
ruin_recreate_remove_bin(Refill *state)
{
	Window *window = state->window;
	WindowBin *last = &window->bins[--window->bin_count];

	for (int32_t bin = 0; bin < window->bin_count; bin++)
	{
		state->order[bin] = bin;
		if (window->bins[bin].load < last->load)
			window_swap_bins(&window->bins[bin], last);
	}
	state->queued = 0;
	for (int32_t i = 0; i < last->count; i++)
		refill_enqueue(state, last->placed[i].box, 0);
	refill_sort_queue(state);
	refill_insert_waiting(state);
}

bool
ruin_recreate_run(Refill *state, int64_t work)
{
	Window *window = state->window;

	while (state->unplaced_count > 0 && work > 0 && window->budget->left > 0)
		work -= step(state);
	if (state->unplaced_count > 0)
		return false;
	for (int32_t bin = window->bin_count - 1; bin >= 0; bin--)
		if (window->bins[bin].count == 0)
			window_swap_bins(&window->bins[bin], &window->bins[--window->bin_count]);
	return true;
}
