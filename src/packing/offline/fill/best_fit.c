/*
 * best_fit.c
 *	  Fills a bin by the best-fit rule: the lowest space chooses the box that suits it.
 *
 * The rule is Burke, Kendall and Whitwell's, here on maximal spaces and in any
 * dimension. A box's score for a space is its priority, times a bonus for each axis on
 * which it fits snugly. A space that no box fits is dropped. Where bins hold many
 * boxes, this leaves fewer gaps than letting each box choose a space (insertion.c).
 */
#include "packing/offline/fill/best_fit.h"

#include <string.h>

#define NO_SHAPE (-1)

/*
 * Shapes are tested this many at a time, and a binary search stops at a range of
 * SHORT_SCAN, where a scan is as quick. Neither changes which box is chosen.
 */
#define SCAN_BATCH 8
#define SHORT_SCAN 32

/*
 * How many shapes past the first that fits may compete with it. More find snugger fits,
 * and make a step slower. Halving or doubling it changed the bins by at most 0.2%.
 */
#define LOOK_AHEAD 1024

/*
 * The upper limits of the random rule. Higher ones favour a snug fit over a large box.
 * Round figures: halving or doubling either changed the bins by at most 0.4%.
 */
#define MAX_TOLERANCE 0.15 /* of a box's side */
#define MAX_BONUS 3

/* Work to charge (util/work.h): estimates of time, not settings. */
#define SPACE_WORK 70
#define SHAPE_WORK 20

typedef Word WordPair __attribute__((vector_size(16)));

BestFit
best_fit_create(const Window *window)
{
	int32_t shapes = window->box_count * spec_turns(&window->instance->spec);

	return (BestFit){.window = window,
					 .shapes = NEW_ARRAY(Word, shapes),
					 .owners = NEW_ARRAY(int32_t, shapes),
					 .least_volume = NEW_ARRAY(double, window->box_count)};
}

/* Draws the axis that counts as height, the bonus, and the gap that counts as snug. */
static void
draw_rule(BestFit *fit, int32_t count, Random *random)
{
	const Window *window = fit->window;
	const Lanes *lanes = &window->lanes;
	const WindowBox *sample = &window->boxes[fit->queue[random_below(random, count)].box];
	double tolerance = MAX_TOLERANCE * random_fraction(random) * random_fraction(random);

	fit->up = lanes_put(lanes, 1, (int) random_below(random, lanes->count)) << (lanes->bits - 1);
	fit->bonus = 1 + MAX_BONUS * random_fraction(random);
	fit->snug = 0;
	for (int axis = 0; axis < lanes->count; axis++)
		fit->snug |= lanes_put(
			lanes, (Tick) (tolerance * (double) lanes_get(lanes, sample->least, axis)), axis);
}

void
best_fit_start(BestFit *fit, Candidate *queue, int32_t count, Random *random)
{
	double least_volume = fit->window->bin_volume;

	fit->queue = queue;
	fit->count = 0;
	fit->withdrawn = 0;
	draw_rule(fit, count, random);
	for (int32_t owner = 0; owner < count; owner++)
	{
		const WindowBox *box = &fit->window->boxes[queue[owner].box];
		int shape = (int) random_below(random, box->shape_count);

		least_volume = box->volume < least_volume ? box->volume : least_volume;
		fit->least_volume[owner] = least_volume;
		for (int i = 0; i < box->shape_count; i++)
		{
			shape = shape > 0 ? shape - 1 : box->shape_count - 1;
			fit->shapes[fit->count] = box->shapes[shape];
			fit->owners[fit->count++] = owner;
		}
	}
	budget_spend(fit->window->budget, SPACE_WORK + 4 * (int64_t) (count + fit->count));
}

static int32_t
lowest_space(const BestFit *fit, const GridSpaces *list)
{
	int turn = __builtin_clzll(fit->up); /* which brings that axis to the top of the word */
	int32_t lowest = 0;
	Word least = UINT64_MAX;

	for (int32_t i = 0; i < list->count; i++)
	{
		Word low = list->spaces[i].low;
		Word height = low << turn | low >> (-turn & 63);

		lowest = height < least ? i : lowest;
		least = height < least ? height : least;
	}
	return lowest;
}

/* Where a scan may start: the shapes before this one all have more volume than the room. */
static int32_t
first_small_enough(const BestFit *fit, Word room)
{
	double volume = lanes_product(&fit->window->lanes, room);
	int32_t first = 0;

	for (int32_t range = fit->count; range > SHORT_SCAN; range -= range / 2)
		first += fit->least_volume[fit->owners[first + range / 2]] > volume ? range / 2 : 0;
	return first;
}

/*
 * The first shape in the range that fits the room and is at least "tight" on some
 * axis, or the range's end. This is the search's inner loop. It skips whole batches by
 * testing two shapes at once, with only such vector instructions as every x86-64 and
 * ARM64 processor has.
 */
static int32_t
scan_shapes(const BestFit *fit, int32_t at, int32_t end, Word room, Word tight)
{
	const Word *shapes = fit->shapes;
	Word guards = fit->window->lanes.guards;

	for (; at + SCAN_BATCH <= end; at += SCAN_BATCH)
	{
		WordPair any = {0, 0};

		for (int i = 0; i < SCAN_BATCH; i += 2)
		{
			WordPair pair;
			WordPair too_long;
			WordPair snug;

			memcpy(&pair, &shapes[at + i], sizeof(pair));
			too_long = (~((room | guards) - pair) & guards) >> 1;
			snug = (((pair | guards) - tight) & guards) >> 1;
			any |= (too_long - 1) & -snug; /* negative if the first is zero and the second is not */
		}
		if ((any[0] | any[1]) >> 63 != 0)
			break;
	}
	while (at < end && !(lanes_all_at_most(guards, shapes[at], room) &&
						 (lanes_at_most(guards, tight, shapes[at]) != 0)))
		at++;
	return at;
}

/*
 * The shape with the best score for the room, or NO_SHAPE. Priorities fall along the
 * queue, so after the first shape that fits, only snug ones can score higher.
 */
static int32_t
choose_shape(const BestFit *fit, const WindowBin *bin, Word room)
{
	const Window *window = fit->window;
	Word tight = room - lanes_min(&window->lanes, room, fit->snug);
	int32_t first = first_small_enough(fit, room);
	int32_t end = fit->count;
	int32_t chosen = NO_SHAPE;
	double best = 0;
	int64_t work = SPACE_WORK + 2 * bin->free.count;

	for (int32_t at = scan_shapes(fit, first, end, room, 0); at < end;
		 at = scan_shapes(fit, at + 1, end, room, chosen == NO_SHAPE ? 0 : tight))
	{
		const Candidate *candidate = &fit->queue[fit->owners[at]];
		double score = candidate->priority;

		work += SHAPE_WORK;
		for (Word snug = lanes_at_most(window->lanes.guards, tight, fit->shapes[at]); snug != 0;
			 snug &= snug - 1)
			score *= fit->bonus;
		if (score <= best || !window_admits(window, bin, &window->boxes[candidate->box]))
			continue;
		if (chosen == NO_SHAPE && end - at > LOOK_AHEAD)
			end = at + LOOK_AHEAD;
		best = score;
		chosen = at;
	}
	budget_spend(window->budget, work + end - first);
	return chosen;
}

/*
 * Takes a placed box off the list, by making all its shapes too large for any room.
 * The list is compacted once an eighth of it is such.
 */
static void
withdraw(BestFit *fit, int32_t shape)
{
	Word too_large = fit->window->lanes.guards - fit->window->lanes.ones;
	int32_t owner = fit->owners[shape];
	int32_t kept = 0;

	fit->queue[owner].waiting = false;
	while (shape > 0 && fit->owners[shape - 1] == owner)
		shape--;
	for (; shape < fit->count && fit->owners[shape] == owner; shape++, fit->withdrawn++)
		fit->shapes[shape] = too_large;
	if (fit->withdrawn * 8 < fit->count)
		return;
	for (int32_t i = 0; i < fit->count; i++)
	{
		fit->shapes[kept] = fit->shapes[i];
		fit->owners[kept] = fit->owners[i];
		kept += fit->shapes[i] != too_large;
	}
	fit->count = kept;
	fit->withdrawn = 0;
}

void
best_fit_fill(BestFit *fit, WindowBin *bin)
{
	const Window *window = fit->window;
	GridSpaces *list = &bin->free;

	while (list->count > 0 && fit->count > 0 && window->budget->left > 0)
	{
		int32_t lowest = lowest_space(fit, list);
		Cuboid space = list->spaces[lowest];
		int32_t chosen = choose_shape(fit, bin, space.high - space.low);
		int32_t box;
		int shape = 0;

		if (chosen == NO_SHAPE)
		{
			list->spaces[lowest] = list->spaces[--list->count];
			continue;
		}
		box = fit->queue[fit->owners[chosen]].box;
		while (window->boxes[box].shapes[shape] != fit->shapes[chosen])
			shape++;

		/* The box rests on the floor of the space. */
		space.high =
			lanes_blend(&window->lanes, fit->up, space.low + fit->shapes[chosen], space.high);
		window_place(window, bin, box, shape, space);
		withdraw(fit, chosen);
	}
	list->count = 0;
}
