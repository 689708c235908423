/*
 * ruin_recreate.c
 *	  Ruin and recreate: a local search for a packing with one bin less.
 *
 * One bin is removed, and those of its boxes that fit nowhere else are unplaced. A
 * step empties some bins at random (ruin), and fills them again from their own boxes
 * and the unplaced ones (recreate). The step is kept if the penalties of the boxes
 * that it leaves unplaced add up to no more than before.
 *
 * A box's penalty starts at its size, and rises while it is unplaced. So a box that is
 * hard to place comes to displace several easier ones, which leads out of local
 * optima, as in guided local search.
 *
 * There are two kinds of step. In a step by boxes, each box chooses a space in one or
 * two bins (insertion.c). In a step by spaces, each space of many bins chooses a box
 * (best_fit.c).
 */
#include "packing/offline/bin/ruin_recreate.h"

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

/*
 * The share of the steps by boxes that take two bins, and of those by spaces that take
 * all. Larger steps reach further, and are slower. Half of either, or every step, changed
 * the bins by at most 0.2%.
 */
#define TWO_BIN_STEPS 0.6
#define ALL_BIN_STEPS 0.7

/*
 * The most by which the square root of a penalty is raised at random, to order the queue.
 * More noise tries more orders, and worse ones. Halving or doubling either changed the
 * bins by at most 0.3%.
 */
#define NOISE_BY_BOXES 1.5
#define NOISE_BY_SPACES 0.2

/* Up to this length a queue is sorted by insertion, which is then quicker. A round figure. */
#define SHORT_QUEUE 48

/* Work to charge (util/work.h): estimates of time, not settings. */
#define STEP_WORK 60
#define QUEUE_WORK 25

RuinRecreate
ruin_recreate_create(Window *window, Random *random)
{
	RuinRecreate state = {.window = window, .random = random, .best_fit = best_fit_create(window)};

	state.unplaced = NEW_ARRAY(int32_t, window->box_count);
	state.queue = NEW_ARRAY(Candidate, window->box_count);
	state.entries = NEW_ARRAY(SortEntry, window->box_count);
	state.order = NEW_ARRAY(int32_t, window->bin_count);
	state.trials = NEW_ZEROED(WindowBin, window->bin_count);
	for (int32_t bin = 0; bin < window->bin_count; bin++)
		window_find_spaces(window, &window->bins[bin]);
	return state;
}

/* Queues a box with its penalty as its priority, raised at random by the noise. */
static void
enqueue(RuinRecreate *state, int32_t box, double noise)
{
	double boost = 1 + noise * random_fraction(state->random);

	state->queue[state->queued++] =
		(Candidate){state->window->boxes[box].penalty * boost * boost, box, true};
}

/* By falling priority. */
static void
sort_queue(RuinRecreate *state)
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

/* Puts each waiting box of the queue into any bin that has room. The rest become the unplaced. */
static void
insert_waiting(RuinRecreate *state)
{
	Window *window = state->window;

	state->unplaced_count = 0;
	for (int32_t i = 0; i < state->queued; i++)
	{
		int32_t box = state->queue[i].box;
		int32_t bin;

		if (!state->queue[i].waiting)
			continue;
		bin = window->budget->left > 0 ? insertion_find_bin(window, box, state->random) : NO_BIN;
		if (bin != NO_BIN && insertion_place(window, &window->bins[bin], box))
			window_update_longest(window, &window->bins[bin]);
		else
			state->unplaced[state->unplaced_count++] = box;
	}
}

/*
 * Picks so many bins at random, and queues their boxes with the unplaced ones. The
 * bins themselves stay as they are until the step is kept. Returns the sum of the
 * unplaced boxes' penalties.
 */
static double
ruin(RuinRecreate *state, int32_t bins, double noise)
{
	const Window *window = state->window;
	double penalty = 0;

	state->queued = 0;
	for (int32_t i = 0; i < state->unplaced_count; i++)
	{
		penalty += window->boxes[state->unplaced[i]].penalty;
		enqueue(state, state->unplaced[i], noise);
	}
	for (int32_t trial = 0; trial < bins; trial++)
	{
		int64_t pick = trial + random_below(state->random, window->bin_count - trial);
		int32_t number = state->order[pick];
		const WindowBin *bin = &window->bins[number];

		state->order[pick] = state->order[trial];
		state->order[trial] = number;
		window_clear_bin(window, &state->trials[trial]);
		for (int32_t i = 0; i < bin->count; i++)
			enqueue(state, bin->placed[i].box, noise);
	}
	state->bins_tried += bins;
	return penalty * (1 + 1e-9); /* the same boxes may add up in another order */
}

static void
swap_bins(WindowBin *left, WindowBin *right)
{
	WindowBin spare = *left;

	*left = *right;
	*right = spare;
}

/*
 * Refills one or two bins. One of the unplaced boxes goes in first, and the rest
 * follow by priority, each into the first bin that has room. The step is dropped as
 * soon as too much is left out.
 */
static void
step_by_boxes(RuinRecreate *state)
{
	Window *window = state->window;
	Random *random = state->random;
	int32_t bins = window->bin_count > 1 && random_fraction(random) < TWO_BIN_STEPS ? 2 : 1;
	double allowed = ruin(state, bins, NOISE_BY_BOXES * random_fraction(random));

	state->queue[random_below(random, state->unplaced_count)].priority = 1e300;
	sort_queue(state);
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
		swap_bins(&window->bins[state->order[trial]], &state->trials[trial]);
	}
	insert_waiting(state);
}

/* Refills many bins, and mostly all, because best fit needs a wide choice of boxes. */
static void
step_by_spaces(RuinRecreate *state)
{
	Window *window = state->window;
	Random *random = state->random;
	int32_t bins = random_fraction(random) < ALL_BIN_STEPS
					   ? window->bin_count
					   : 1 + (int32_t) random_below(random, window->bin_count);
	double allowed = ruin(state, bins, NOISE_BY_SPACES * random_fraction(random));

	sort_queue(state);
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
		swap_bins(&window->bins[state->order[trial]], &state->trials[trial]);
	}
	insert_waiting(state);
}

static void
raise_penalties(RuinRecreate *state)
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

/* Takes a step of the kind that is behind its share of the work. Returns the work that it took. */
static int64_t
step(RuinRecreate *state)
{
	const Window *window = state->window;
	double crowding = window->box_count / (EVEN_SPLIT_BOXES * window->bin_count);
	bool by_spaces = state->best_fit_lead <= 0;
	int64_t work = window->budget->left;

	if (by_spaces)
		step_by_spaces(state);
	else
		step_by_boxes(state);
	if (state->bins_tried >= window->bin_count)
		raise_penalties(state);
	work -= window->budget->left;
	state->best_fit_lead += (double) work * (by_spaces ? 1 : -crowding * crowding);
	return work;
}

void
ruin_recreate_remove_bin(RuinRecreate *state)
{
	Window *window = state->window;
	WindowBin *last = &window->bins[--window->bin_count];

	for (int32_t bin = 0; bin < window->bin_count; bin++)
	{
		state->order[bin] = bin;
		if (window->bins[bin].load < last->load)
			swap_bins(&window->bins[bin], last);
	}
	state->queued = 0;
	for (int32_t i = 0; i < last->count; i++)
		enqueue(state, last->placed[i].box, 0);
	sort_queue(state);
	insert_waiting(state);
}

bool
ruin_recreate_run(RuinRecreate *state, int64_t work)
{
	Window *window = state->window;

	while (state->unplaced_count > 0 && work > 0 && window->budget->left > 0)
		work -= step(state);
	if (state->unplaced_count > 0)
		return false;
	for (int32_t bin = window->bin_count - 1; bin >= 0; bin--)
		if (window->bins[bin].count == 0)
			swap_bins(&window->bins[bin], &window->bins[--window->bin_count]);
	return true;
}
