/*
 * space_fill.c
 *	  Turns an order of boxes into a layout: the inner loop of the maximal spaces search.
 *
 * The lowest maximal space looks at the first few boxes of the order that fit it, and
 * takes the one that fits most snugly. The box goes onto the space's floor, in the
 * corner nearest to the strip's walls. A space that no box fits is dropped.
 *
 * Unlike fill/best_fit.c, this draws nothing at random. An order, which includes each
 * box's preferred turn, always gives the same layout, so orders can be searched.
 */
#include "packing/offline/strip/space_fill.h"

#include <string.h>

#define NO_POSITION (-1)

/* Work to charge (util/work.h): estimates of time, not settings. */
#define STEP_WORK 30
#define SPACE_WORK 3
#define POSITION_WORK 1
#define SHAPE_WORK 4

/* A gap of a sixteenth of the box's side, or less, is a near fit. A round figure. */
#define NEAR_SHIFT 4

typedef struct Choice
{
	int32_t position;
	int32_t shape;
	int snugness;
} Choice;

/* Of the lowest spaces, the one nearest to a corner of the strip. */
static int32_t
lowest_space(const Window *window, const GridSpaces *list)
{
	const Lanes *lanes = &window->lanes;
	int last = lanes->count - 1;
	Tick lowest = INT64_MAX;
	Tick nearest = 0;
	int32_t best = 0;

	for (int32_t index = 0; index < list->count; index++)
	{
		Cuboid space = list->spaces[index];
		Tick level = lanes_get(lanes, space.low, last);
		Tick distance = 0;
		Word to_walls;

		if (level > lowest)
			continue;
		to_walls = lanes_min(lanes, space.low, window->capacity - space.high);
		for (int axis = 0; axis < last; axis++)
			distance += lanes_get(lanes, to_walls, axis);
		if (level < lowest || distance < nearest)
		{
			best = index;
			lowest = level;
			nearest = distance;
		}
	}
	return best;
}

/* A point for each side that nearly spans the space, and another if it does so exactly. */
static inline int
snugness(const Lanes *lanes, Word shape, Word room)
{
	Word slack = (shape >> NEAR_SHIFT) & (lanes->ones * (lanes->full >> NEAR_SHIFT));
	Word near = lanes_at_most(lanes->guards, room - shape, slack);
	Word exact = lanes_at_most(lanes->guards, room, shape);

	return __builtin_popcountll(near | exact >> 1);
}

static Choice
choose_box(const SpaceFill *fill, Word room, int64_t *work)
{
	const Window *window = fill->window;
	const Lanes lanes = window->lanes;
	Choice best = {.position = NO_POSITION, .snugness = -1};
	int candidates = 0;
	int32_t position = 0;

	for (; position < fill->left_out_count && candidates < fill->candidates; position++)
	{
		const WindowBox *box;
		int32_t shape = fill->left_out[position].shape;

		if (!lanes_all_at_most(lanes.guards, fill->left_out[position].least, room))
			continue;
		box = &window->boxes[fill->left_out[position].box];
		*work += (int64_t) SHAPE_WORK * box->shape_count;
		for (int tried = 0; tried < box->shape_count; tried++)
		{
			if (lanes_all_at_most(lanes.guards, box->shapes[shape], room))
			{
				Choice choice = {position, shape, snugness(&lanes, box->shapes[shape], room)};

				best = choice.snugness > best.snugness ? choice : best;
			}
			shape = shape + 1 < box->shape_count ? shape + 1 : 0;
		}
		candidates += best.position != NO_POSITION;
	}
	*work += (int64_t) POSITION_WORK * position;
	return best;
}

static void
put_in_space(SpaceFill *fill, Cuboid space, Choice choice)
{
	const Window *window = fill->window;
	const Lanes *lanes = &window->lanes;
	OrderedBox *entry = &fill->left_out[choice.position];
	Word shape = window->boxes[entry->box].shapes[choice.shape];
	Word sideways = lanes->guards >> lanes->bits;

	/* Cut the space down to the box's height, so that the box goes onto its floor. */
	space.high = lanes_blend(lanes, sideways, space.high, space.low + shape);
	window_place(window, &fill->bin, entry->box, choice.shape, space);
	memmove(entry, entry + 1,
			sizeof(OrderedBox) * (size_t) (--fill->left_out_count - choice.position));
}

double
space_fill_run(SpaceFill *fill)
{
	const Window *window = fill->window;
	Budget *budget = window->budget;
	GridSpaces *spaces = &fill->bin.free;
	double volume = 0;

	window_clear_bin(window, &fill->bin);
	spaces->count = 0;
	for (int32_t index = 0; index < fill->room.count; index++)
		grid_spaces_append(spaces, fill->room.spaces[index]);
	fill->left_out_count = fill->count;
	memcpy(fill->left_out, fill->order, sizeof(OrderedBox) * (size_t) fill->count);
	budget_spend(budget, STEP_WORK + (int64_t) SPACE_WORK * (spaces->count + fill->count));
	while (fill->left_out_count > 0 && spaces->count > 0 && budget->left > 0)
	{
		int64_t work = STEP_WORK + SPACE_WORK * spaces->count;
		int32_t index = lowest_space(window, spaces);
		Cuboid space = spaces->spaces[index];
		Choice choice = choose_box(fill, space.high - space.low, &work);

		if (choice.position == NO_POSITION)
			spaces->spaces[index] = spaces->spaces[--spaces->count];
		else
			put_in_space(fill, space, choice);
		budget_spend(budget, work);
	}
	for (int32_t position = 0; position < fill->left_out_count; position++)
		volume += window->boxes[fill->left_out[position].box].volume;
	return volume;
}
