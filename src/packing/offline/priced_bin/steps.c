/*
 * steps.c
 *	  Ruin and recreate with prices: a step may put bins of other types in place of some.
 *
 * A step ruins some bins and fills trials, as for identical bins (bin/refill.c). It is kept
 * if the penalties of the unplaced boxes, plus the worth of the bins' price, do not rise. So
 * a step that saves a price may leave a small box out, and the box's penalty then rises
 * until it pays for a larger bin elsewhere. No step may take the price above a ceiling,
 * which is below the best layout's. Such a ceiling is also the goal in Gardeyn and Wauters's
 * ruin and recreate (2022).
 *
 * Just after the ceiling has fallen, the window is above it. A slack then grows until some
 * step gets under it, which is thus one of the least harmful.
 *
 * In a step by boxes, a box that fits no trial opens one of a type that takes it. A step by
 * spaces needs its bins beforehand, and takes the best of several random plans.
 */
#include "packing/offline/priced_bin/steps.h"

#include <math.h>

#include "packing/offline/fill/insertion.h"

#define NO_TYPE (-1)
/*
 * Of the steps by boxes, the shares that ruin one bin and two; the rest ruin three. Of
 * those by spaces, the share that ruins all. Larger steps reach further, and are slower.
 * Round figures.
 */
#define ONE_BIN_STEPS 0.2
#define TWO_BIN_STEPS 0.5
#define ALL_BIN_STEPS 0.5

/*
 * The share of the steps by boxes that start with an unplaced box. The others are more
 * likely to find a lower price. A round figure.
 */
#define UNPLACED_FIRST 0.7

/*
 * The share of the steps that start from the ruined bins' types. Those mostly place boxes,
 * and the others mostly change the price. From 0.25 to 0.75 the public sets' costs changed
 * by at most 0.6%.
 */
#define SAME_TYPES 0.6

/*
 * A bin's type is the best of a few draws, and of more where the types are many. More
 * draws are greedier. At most so many types are looked at. Round figures.
 */
#define USUAL_DRAWS 5
#define TYPES_FOR_A_DRAW 8
#define MAX_TYPE_DRAWS 32

/*
 * A step by spaces compares up to so many plans. It hopes to fill bins better than they
 * are, by up to this share of their waste. Size that a plan cannot hold counts this many
 * times. Round figures.
 */
#define MAX_PLANS 32
#define MAX_FILL_GAIN 0.7
#define SHORTFALL_PENALTY 3

/*
 * The slack grows by this share of a mean bin's worth with each step. More gets under the
 * ceiling sooner, and by a worse step. Ten times as much, and a seventh, both cost about
 * 0.1% more.
 */
#define SLACK_GROWTH 0.002

/*
 * A step may be worse by up to this share of a mean box's worth. More leaves local optima,
 * and drifts. Of 0, 0.05, 0.2 and 0.6, this did best on most sets, by up to 1%.
 */
#define TOLERANCE 0.05

/* Work to charge for looking at a type. */
#define TYPE_WORK 8

static PackCost
price_of(const PricedSteps *steps, int32_t type)
{
	return steps->priced->types[type].price;
}

/* Ruins so many bins, whose prices and types are then free for the trials. */
static void
begin_step(PricedSteps *steps, int32_t bins, double noise)
{
	Refill *refill = &steps->refill;
	const Window *window = refill->window;
	PackCost freed = 0;

	steps->ruined = bins < window->bin_count ? bins : window->bin_count;
	steps->trials = 0;
	steps->allowed = refill_ruin(refill, steps->ruined, noise) + steps->slack;
	steps->allowed += TOLERANCE * random_fraction(refill->random) * steps->worth *
					  (double) steps->price / window->box_count;
	for (int32_t i = 0; i < steps->ruined; i++)
	{
		steps->left[refill->trials[i].type]++;
		freed += price_of(steps, refill->trials[i].type);
	}
	steps->allowed += steps->worth * (double) freed * (1 + 1e-9);
	steps->allowance = steps->ceiling - (steps->price - freed);
	steps->size_left = 0;
	for (int32_t i = 0; i < refill->queued; i++)
		steps->size_left += window->boxes[refill->queue[i].box].size;
}

static bool
has_room_for_trial(const PricedSteps *steps, int32_t trials)
{
	return steps->refill.window->bin_count - steps->ruined + trials < steps->most_bins;
}

static WindowBin *
open_trial(PricedSteps *steps, int32_t type)
{
	WindowBin *trial = &steps->refill.trials[steps->trials++];

	trial->type = type;
	window_clear_bin(steps->refill.window, trial);
	steps->left[type]--;
	steps->allowance -= price_of(steps, type);
	steps->allowed -= steps->worth * (double) price_of(steps, type);
	return trial;
}

/* Gives the trials' bins back, and leaves the window as it was. */
static bool
drop_step(PricedSteps *steps)
{
	const Refill *refill = &steps->refill;

	for (int32_t i = 0; i < steps->trials; i++)
		steps->left[refill->trials[i].type]++;
	for (int32_t i = 0; i < steps->ruined; i++)
		steps->left[refill->window->bins[refill->order[i]].type]--;
	return false;
}

/* Puts the trials that hold a box in place of the ruined bins. */
static bool
keep_step(PricedSteps *steps)
{
	Refill *refill = &steps->refill;
	Window *window = refill->window;

	for (int32_t i = 0; i < steps->ruined; i++)
	{
		window->bins[refill->order[i]].count = 0;
		steps->price -= price_of(steps, window->bins[refill->order[i]].type);
	}
	for (int32_t bin = window->bin_count - 1; bin >= 0; bin--)
		if (window->bins[bin].count == 0)
			window_swap_bins(&window->bins[bin], &window->bins[--window->bin_count]);
	for (int32_t i = 0; i < steps->trials; i++)
	{
		WindowBin *trial = &refill->trials[i];

		if (trial->count == 0)
		{
			steps->left[trial->type]++;
			continue;
		}
		steps->price += price_of(steps, trial->type);
		window_swap_bins(&window->bins[window->bin_count++], trial);
	}
	for (int32_t bin = 0; bin < window->bin_count; bin++)
		refill->order[bin] = bin;
	budget_spend(window->budget, 3 * (int64_t) window->bin_count);
	refill_insert_waiting(refill);
	return true;
}

static bool
type_takes(const Window *window, int32_t type, const WindowBox *box)
{
	bool fits = false;

	for (int shape = 0; shape < box->shape_count; shape++)
		fits |= lanes_all_at_most(window->lanes.guards, box->shapes[shape],
								  window->types[type].capacity);
	return fits && box->weight <= window->types[type].max_weight;
}

/*
 * A type in stock within the allowance that takes the box, if one is given. Of a few
 * random ones, it is the one that promises the most size for its price, out of "size".
 */
static int32_t
draw_type(const PricedSteps *steps, const WindowBox *box, PackCost allowance, double size,
		  int draws)
{
	const Window *window = steps->refill.window;
	int32_t count = priced_types_up_to(steps->priced, allowance);
	int32_t best = NO_TYPE;
	double most = 0;
	int looked = 0;

	for (; draws > 0 && count > 0 && looked < MAX_TYPE_DRAWS && looked < 3 * count; looked++)
	{
		int32_t type = (int32_t) random_below(steps->refill.random, count);
		double yield;

		if (steps->left[type] == 0 || (box != NULL && !type_takes(window, type, box)))
			continue;
		draws--;
		yield =
			fmin(steps->priced->sizes[type] * steps->fill, size) / (double) price_of(steps, type);
		if (best == NO_TYPE || yield > most)
		{
			best = type;
			most = yield;
		}
	}
	budget_spend(window->budget, (int64_t) TYPE_WORK * (1 + looked));
	return best;
}

static int
most_draws(const PricedSteps *steps)
{
	int draws = USUAL_DRAWS + (steps->priced->type_count - 1) / TYPES_FOR_A_DRAW;

	return draws < MAX_TYPE_DRAWS ? draws : MAX_TYPE_DRAWS;
}

/* Puts the box into the first trial that has room, or else into a new one that may pay. */
static bool
place_in_trials(PricedSteps *steps, int32_t box, int draws)
{
	Refill *refill = &steps->refill;
	const Window *window = refill->window;
	int32_t type;

	for (int32_t trial = 0; trial < steps->trials; trial++)
		if (insertion_place(window, &refill->trials[trial], box))
			return true;
	if (!has_room_for_trial(steps, steps->trials))
		return false;
	type = draw_type(steps, &window->boxes[box],
					 (PackCost) fmin((double) steps->allowance, steps->allowed / steps->worth),
					 steps->size_left, draws);
	return type != NO_TYPE && price_of(steps, type) <= steps->allowance &&
		   insertion_place(window, open_trial(steps, type), box);
}

static bool
step_by_boxes(PricedSteps *steps)
{
	Refill *refill = &steps->refill;
	const Window *window = refill->window;
	Random *random = refill->random;
	double draw = random_fraction(random);
	int draws = 1 + (int) random_below(random, most_draws(steps));

	begin_step(steps,
			   draw < ONE_BIN_STEPS					  ? 1
			   : draw < ONE_BIN_STEPS + TWO_BIN_STEPS ? 2
													  : 3,
			   NOISE_BY_BOXES * random_fraction(random));
	if (steps->allowance < 0)
		return drop_step(steps);
	if (refill->unplaced_count > 0 && random_fraction(random) < UNPLACED_FIRST)
		refill->queue[random_below(random, refill->unplaced_count)].priority = 1e300;
	refill_sort_queue(refill);
	if (random_fraction(random) < SAME_TYPES)
		for (int32_t i = 0;
			 i < steps->ruined && price_of(steps, refill->trials[i].type) <= steps->allowance; i++)
			(void) open_trial(steps, refill->trials[i].type);
	for (int32_t i = 0; i < refill->queued; i++)
	{
		const WindowBox *box = &window->boxes[refill->queue[i].box];

		if (place_in_trials(steps, refill->queue[i].box, draws))
			refill->queue[i].waiting = false;
		else
			steps->allowed -= box->penalty;
		steps->size_left -= box->size;
		if (steps->allowed < 0 || window->budget->left <= 0)
			return drop_step(steps);
	}
	for (int32_t trial = 0; trial < steps->trials; trial++)
		window_update_longest(window, &refill->trials[trial]);
	return keep_step(steps);
}

/* Draws types until they hold "size". Returns their number, and how the step might then score. */
static int32_t
draw_plan(PricedSteps *steps, int32_t *plan, double fill, double *score)
{
	const Refill *refill = &steps->refill;
	PackCost allowance = steps->allowance;
	double size = steps->size_left;
	int32_t count = 0;

	while (size > 0 && has_room_for_trial(steps, count))
	{
		int32_t type = draw_type(
			steps, count == 0 ? &refill->window->boxes[refill->queue[0].box] : NULL, allowance,
			size, 1 + (int) random_below(refill->random, most_draws(steps) - 1));

		if (type == NO_TYPE)
			break;
		plan[count++] = type;
		steps->left[type]--;
		allowance -= price_of(steps, type);
		size -= fill * steps->priced->sizes[type];
	}
	for (int32_t i = 0; i < count; i++)
		steps->left[plan[i]]++;
	*score =
		steps->worth * (double) (steps->allowance - allowance) + SHORTFALL_PENALTY * fmax(size, 0);
	return count;
}

static void
open_planned_trials(PricedSteps *steps)
{
	Random *random = steps->refill.random;
	double fill = steps->fill + (1 - steps->fill) * random_fraction(random) * MAX_FILL_GAIN;
	int32_t *plans[2] = {steps->plan, steps->plan + steps->most_bins};
	double least = INFINITY;
	int32_t count = 0;
	int best = 0;

	for (int64_t draws = 1 + random_below(random, MAX_PLANS); draws > 0; draws--)
	{
		double score;
		int32_t drawn = draw_plan(steps, plans[!best], fill, &score);

		if (score < least)
		{
			least = score;
			count = drawn;
			best = !best;
		}
	}
	for (int32_t i = 0; i < count; i++)
		(void) open_trial(steps, plans[best][i]);
}

static bool
step_by_spaces(PricedSteps *steps)
{
	Refill *refill = &steps->refill;
	const Window *window = refill->window;
	Random *random = refill->random;

	begin_step(steps,
			   random_fraction(random) < ALL_BIN_STEPS
				   ? window->bin_count
				   : 1 + (int32_t) random_below(random, window->bin_count),
			   NOISE_BY_SPACES * random_fraction(random));
	if (steps->allowance < 0)
		return drop_step(steps);
	refill_sort_queue(refill);
	if (steps->price <= steps->ceiling && random_fraction(random) < SAME_TYPES)
		for (int32_t i = 0; i < steps->ruined; i++)
			(void) open_trial(steps, refill->trials[i].type);
	else
		open_planned_trials(steps);
	if (steps->allowed < 0)
		return drop_step(steps);
	best_fit_start(&refill->best_fit, refill->queue, refill->queued, random);
	for (int32_t trial = 0; trial < steps->trials; trial++)
	{
		best_fit_fill(&refill->best_fit, &refill->trials[trial]);
		if (refill->trials[trial].count == 0)
			steps->allowed += steps->worth * (double) price_of(steps, refill->trials[trial].type);
	}
	for (int32_t i = 0; i < refill->queued; i++)
		if (refill->queue[i].waiting)
			steps->allowed -= window->boxes[refill->queue[i].box].penalty;
	if (steps->allowed < 0)
		return drop_step(steps);
	for (int32_t trial = 0; trial < steps->trials; trial++)
		window_find_spaces(window, &refill->trials[trial]);
	return keep_step(steps);
}

bool
priced_step(PricedSteps *steps)
{
	Refill *refill = &steps->refill;
	const Window *window = refill->window;
	bool by_spaces = refill_next_is_by_spaces(refill);
	int64_t work = window->budget->left;
	bool kept = by_spaces ? step_by_spaces(steps) : step_by_boxes(steps);

	if (refill->bins_tried * steps->rise >= window->bin_count)
		refill_raise_penalties(refill);
	if (steps->price <= steps->ceiling)
		steps->slack = 0;
	else
		steps->slack += SLACK_GROWTH * steps->worth * (double) steps->price / window->bin_count;
	refill_count_work(refill, by_spaces, work - window->budget->left);
	return kept;
}
