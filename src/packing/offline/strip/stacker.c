/*
 * stacker.c
 *	  Put the snuggest of the first boxes that fit into the lowest space, in its outermost corner.
 *
 * Unlike the best fit for bins, it draws nothing at random: an order, which
 * includes each box's turn, always gives the same stack, so it can be searched.
 */
#include "packing/offline/strip/stacker.h"

#include <string.h>

#define NO_PICK (-1)
#define STEP_WORK 30
#define SPACE_WORK 3
#define PICK_WORK 1
#define SHAPE_WORK 4

/* A gap of a sixteenth of the box's side, or less, is a near fit. */
#define NEAR_SHIFT 4

typedef struct Choice
{
	int32_t pick;
	int32_t shape;
	int snugness;
} Choice;

/* Of the lowest spaces, the one nearest to a corner of the strip. */
static int32_t
lowest_space(const Window *window, const SpaceList *list)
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

/* A point for each side that nearly spans the room, and another if it does so exactly. */
static inline int
snugness(const Lanes *lanes, Word shape, Word room)
{
	Word slack = (shape >> NEAR_SHIFT) & (lanes->ones * (lanes->full >> NEAR_SHIFT));
	Word near = lanes_at_most(lanes->guards, room - shape, slack);
	Word exact = lanes_at_most(lanes->guards, room, shape);

	return __builtin_popcountll(near | exact >> 1);
}

static Choice
choose_box(const Stacker *stacker, Word room, int64_t *work)
{
	const Window *window = stacker->window;
	const Lanes lanes = window->lanes;
	Choice best = {.pick = NO_PICK, .snugness = -1};
	int rivals = 0;
	int32_t pick = 0;

	for (; pick < stacker->left_out_count && rivals < stacker->rivals; pick++)
	{
		const WindowBox *box;
		int32_t shape = stacker->left_out[pick].shape;

		if (!lanes_all_at_most(lanes.guards, stacker->left_out[pick].least, room))
			continue;
		box = &window->boxes[stacker->left_out[pick].box];
		*work += (int64_t) SHAPE_WORK * box->shape_count;
		for (int tried = 0; tried < box->shape_count; tried++)
		{
			if (lanes_all_at_most(lanes.guards, box->shapes[shape], room))
			{
				Choice choice = {pick, shape, snugness(&lanes, box->shapes[shape], room)};

				best = choice.snugness > best.snugness ? choice : best;
			}
			shape = shape + 1 < box->shape_count ? shape + 1 : 0;
		}
		rivals += best.pick != NO_PICK;
	}
	*work += (int64_t) PICK_WORK * pick;
	return best;
}

static void
put_in_space(Stacker *stacker, Cuboid space, Choice choice)
{
	const Window *window = stacker->window;
	const Lanes *lanes = &window->lanes;
	Pick *pick = &stacker->left_out[choice.pick];
	Word shape = window->boxes[pick->box].shapes[choice.shape];
	Word sideways = lanes->guards >> lanes->bits;

	/* With no headroom, the box rests on the floor of the space. */
	space.high = lanes_blend(lanes, sideways, space.high, space.low + shape);
	window_place(window, &stacker->stack, pick->box, choice.shape, space);
	memmove(pick, pick + 1, sizeof(Pick) * (size_t) (--stacker->left_out_count - choice.pick));
}

double
stacker_fill(Stacker *stacker)
{
	const Window *window = stacker->window;
	Budget *budget = window->budget;
	SpaceList *spaces = &stacker->stack.free;
	double volume = 0;

	window_clear_bin(window, &stacker->stack);
	spaces->count = 0;
	for (int32_t index = 0; index < stacker->room.count; index++)
		spaces_append(spaces, stacker->room.spaces[index]);
	stacker->left_out_count = stacker->count;
	memcpy(stacker->left_out, stacker->order, sizeof(Pick) * (size_t) stacker->count);
	budget_spend(budget, STEP_WORK + (int64_t) SPACE_WORK * (spaces->count + stacker->count));
	while (stacker->left_out_count > 0 && spaces->count > 0 && budget->left > 0)
	{
		int64_t work = STEP_WORK + SPACE_WORK * spaces->count;
		int32_t index = lowest_space(window, spaces);
		Cuboid space = spaces->spaces[index];
		Choice choice = choose_box(stacker, space.high - space.low, &work);

		if (choice.pick == NO_PICK)
			spaces->spaces[index] = spaces->spaces[--spaces->count];
		else
			put_in_space(stacker, space, choice);
		budget_spend(budget, work);
	}
	for (int32_t pick = 0; pick < stacker->left_out_count; pick++)
		volume += window->boxes[stacker->left_out[pick].box].volume;
	return volume;
}
