/*
 * refill.c
 *	  The parts of a step of ruin and recreate, for identical bins and for priced ones.
 *
 * A step empties some bins at random (ruin), and fills trial bins from their boxes and the
 * unplaced ones (recreate). It is judged by the penalties of the boxes that it leaves
 * unplaced.
 *
 * A box's penalty starts at its size, and rises while it is unplaced. So a box that is
 * hard to place comes to displace several easier ones, which leads out of local optima,
 * as in guided local search.
 */
#include "packing/offline/bin/refill.h"

#include "packing/offline/fill/insertion.h"

/*
 * Penalties that rise faster, or decay more slowly, leave a local optimum sooner but
 * forget which boxes are large. Halving or doubling the rise changed the bins of the
 * public sets by at most 0.2%. Without it they need up to 0.7% more, and without the decay
 * up to 0.1%.
 */
#define PENALTY_RISE 0.06 /* times the size, each time that every bin has had a try */
#define PENALTY_DECAY 0.05
#define RISES_BETWEEN_DECAYS 16

/*
 * At this many boxes to a bin, the two kinds of step have equal work. Steps by spaces suit
 * fuller bins. Halving or doubling it changed the bins by at most 0.2%.
 */
#define EVEN_SPLIT_BOXES 20.0

/* Up to this length a queue is sorted by insertion, which is then quicker. A round figure. */
#define SHORT_QUEUE 48

/* Work to charge (util/work.h): estimates of time, not settings. */
#define STEP_WORK 60
#define QUEUE_WORK 25

Refill
refill_create(Window *window, int32_t most_bins, Random *random)
{
	Refill state = {.window = window, .random = random, .best_fit = best_fit_create(window)};

	state.unplaced = NEW_ARRAY(int32_t, window->box_count);
	state.queue = NEW_ARRAY(Candidate, window->box_count);
	state.entries = NEW_ARRAY(SortEntry, window->box_count);
	state.order = NEW_ARRAY(int32_t, most_bins);
	state.trials = NEW_ZEROED(WindowBin, most_bins);
	for (int32_t bin = 0; bin < window->bin_count; bin++)
		window_find_spaces(window, &window->bins[bin]);
	return state;
}

void
refill_enqueue(Refill *state, int32_t box, double noise)
{
	double boost = 1 + noise * random_fraction(state->random);

	state->queue[state->queued++] =
		(Candidate){state->window->boxes[box].penalty * boost * boost, box, true};
}

void
refill_sort_queue(Refill *state)
{
	Candidate *queue = state->queue;

	budget_spend(state->window->budget, STEP_WORK + QUEUE_WORK * (int64_t) state->queued);
	if (state->queued > SHORT_QUEUE)
	{
		SortEntry *entries = state->entries;

		for (int32_t i = 0; i < state->queued; i++)
		{
			entries[i].index = queue[i].box;
			memcpy(&entries[i].key, &queue[i].priority, sizeof(double));
		}
		sort_entries(entries, state->queued); /* positive doubles rise with their bits */
		for (int32_t i = 0; i < state->queued; i++)
		{
			const SortEntry *entry = &entries[state->queued - 1 - i];

			queue[i].box = entry->index;
			memcpy(&queue[i].priority, &entry->key, sizeof(double));
		}
		return;
	}
	for (int32_t next = 1; next < state->queued; next++)
	{
		Candidate moving = queue[next];
		int32_t at = next;

		for (; at > 0 && queue[at - 1].priority < moving.priority; at--)
			queue[at] = queue[at - 1];
		queue[at] = moving;
	}
}

void
refill_insert_waiting(Refill *state)
{
	Window *window = state->window;

	state->unplaced_count = 0;
	for (int32_t i = 0; i < state->queued; i++)
	{
		int32_t box = state->queue[i].box;
		int32_t bin;

		if (!state->queue[i].waiting)
			continue;
		bin = window->budget->left > 0 && window->bin_count > 0
				  ? insertion_find_bin(window, box, state->random)
				  : NO_BIN;
		if (bin != NO_BIN && insertion_place(window, &window->bins[bin], box))
			window_update_longest(window, &window->bins[bin]);
		else
			state->unplaced[state->unplaced_count++] = box;
	}
}

double
refill_ruin(Refill *state, int32_t bins, double noise)
{
	const Window *window = state->window;
	double penalty = 0;

	state->queued = 0;
	for (int32_t i = 0; i < state->unplaced_count; i++)
	{
		penalty += window->boxes[state->unplaced[i]].penalty;
		refill_enqueue(state, state->unplaced[i], noise);
	}
	for (int32_t trial = 0; trial < bins; trial++)
	{
		int64_t pick = trial + random_below(state->random, window->bin_count - trial);
		int32_t number = state->order[pick];
		const WindowBin *bin = &window->bins[number];

		state->order[pick] = state->order[trial];
		state->order[trial] = number;
		state->trials[trial].type = bin->type;
		window_clear_bin(window, &state->trials[trial]);
		for (int32_t i = 0; i < bin->count; i++)
			refill_enqueue(state, bin->placed[i].box, noise);
	}
	state->bins_tried += bins;
	return penalty * (1 + 1e-9); /* the same boxes may add up in another order */
}

void
refill_raise_penalties(Refill *state)
{
	WindowBox *boxes = state->window->boxes;

	for (int32_t i = 0; i < state->unplaced_count; i++)
		boxes[state->unplaced[i]].penalty += PENALTY_RISE * boxes[state->unplaced[i]].size;
	state->bins_tried = 0;
	if (++state->raises % RISES_BETWEEN_DECAYS != 0)
		return;
	for (int32_t box = 0; box < state->window->box_count; box++)
		boxes[box].penalty -= PENALTY_DECAY * (boxes[box].penalty - boxes[box].size);
	budget_spend(state->window->budget, state->window->box_count);
}

void
refill_count_work(Refill *state, bool by_spaces, int64_t work)
{
	const Window *window = state->window;
	double crowding = window->box_count / (EVEN_SPLIT_BOXES * tick_max(window->bin_count, 1));

	state->best_fit_lead += (double) work * (by_spaces ? 1 : -crowding * crowding);
}
