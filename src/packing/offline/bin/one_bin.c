/*
 * one_bin.c
 *	  Branching on which box lies before which, after Martello, Pisinger, Vigo, den Boef and Korst.
 *
 * Every box lies as low on each axis as the orders decided so far allow. While
 * two overlap, the search tries each way to add_precedence them. In any packing one of
 * those ways holds, so the search misses none. Boxes join one at a time, largest
 * first, and choose their turn as they do.
 */
#include "packing/offline/bin/one_bin.h"

#include <string.h>

#define NODE_WORK 40
#define PAIR_WORK 2

/* The order along one axis. */
typedef struct AxisOrder
{
	Tick head[MAX_EXACT_ITEMS];		  /* the longest chain of boxes before each */
	Tick tail[MAX_EXACT_ITEMS];		  /* likewise after it */
	uint16_t after[MAX_EXACT_ITEMS];  /* closed under transitivity */
	uint16_t before[MAX_EXACT_ITEMS]; /* likewise */
	bool used;
} AxisOrder;

typedef struct Arrangement
{
	const Spec *spec;
	int count;
	int joined;
	bool has_equal_boxes;
	bool may_stop; /* when the budget runs out */
	int64_t nodes_left;
	Budget *budget;
	const ItemShapes *boxes[MAX_EXACT_ITEMS];
	int shape[MAX_EXACT_ITEMS];
	Tick side[MAX_BOX_DIMS][MAX_EXACT_ITEMS];
	AxisOrder axes[MAX_BOX_DIMS];
} Arrangement;

/* To put "first" before "second" on the axis. */
typedef struct Precedence
{
	int axis;
	int first;
	int second;
} Precedence;

void
item_shapes_find(ItemShapes *shapes, const Instance *instance, int32_t type)
{
	const Spec *spec = &instance->spec;

	shapes->type = type;
	shapes->count = 0;
	for (int turn = 0; turn < spec_turns(spec); turn++)
	{
		Tick *extent = shapes->extents[shapes->count];
		bool wanted = spec_turn_fits(spec, instance_size(instance, type), turn, extent);

		for (int other = 0; other < shapes->count && wanted; other++)
			wanted =
				memcmp(shapes->extents[other], extent, sizeof(Tick) * (size_t) spec->dims) != 0;
		if (wanted)
			shapes->turns[shapes->count++] = (uint8_t) turn;
	}
}

static Tick
slack_of(const Arrangement *state, int axis, int first, int second)
{
	const AxisOrder *order = &state->axes[axis];

	return state->spec->capacity[axis] - order->head[first] - state->side[axis][first] -
		   state->side[axis][second] - order->tail[second];
}

/* Lengthens the chain on one side of a box, and so those of the boxes on its other side. */
static void
push_chain(Tick *chain, const uint16_t *beyond, const Tick *side, int box, Tick length)
{
	if (chain[box] >= length)
		return;
	chain[box] = length;
	for (unsigned rest = beyond[box]; rest != 0; rest &= rest - 1)
		push_chain(chain, beyond, side, __builtin_ctz(rest), length + side[box]);
}

static void
add_precedence(Arrangement *state, Precedence precedence)
{
	AxisOrder *order = &state->axes[precedence.axis];
	const Tick *side = state->side[precedence.axis];
	unsigned early = order->before[precedence.first] | 1U << precedence.first;
	unsigned late = order->after[precedence.second] | 1U << precedence.second;

	push_chain(order->head, order->after, side, precedence.second,
			   order->head[precedence.first] + side[precedence.first]);
	push_chain(order->tail, order->before, side, precedence.first,
			   order->tail[precedence.second] + side[precedence.second]);
	for (unsigned rest = early; rest != 0; rest &= rest - 1)
		order->after[__builtin_ctz(rest)] |= (uint16_t) late;
	for (unsigned rest = late; rest != 0; rest &= rest - 1)
		order->before[__builtin_ctz(rest)] |= (uint16_t) early;
	order->used = true;
}

/* Returns the number of ways to add_precedence the two, and says whether they overlap now. */
static int
examine_pair(const Arrangement *state, int one, int other, bool *overlap)
{
	int ways = 0;

	*overlap = true;
	for (int axis = 0; axis < state->spec->dims; axis++)
	{
		const Tick *head = state->axes[axis].head;
		const Tick *side = state->side[axis];

		ways += (slack_of(state, axis, one, other) >= 0) + (slack_of(state, axis, other, one) >= 0);
		*overlap &= (head[one] < head[other] + side[other]) & (head[other] < head[one] + side[one]);
	}
	return ways;
}

/* Finds the overlapping pair with the fewest ways, if any. Fails if some pair has no way. */
static bool
choose_pair(const Arrangement *state, int *pair)
{
	int fewest = 2 * MAX_BOX_DIMS + 1;
	int64_t examined = 0;

	for (int other = state->joined - 1; other > 0 && fewest > 0; other--)
	{
		unsigned open = (1U << other) - 1;

		for (int axis = 0; axis < state->spec->dims; axis++)
			open &= ~(unsigned) (state->axes[axis].after[other] | state->axes[axis].before[other]);
		for (; open != 0 && fewest > 0; open &= open - 1, examined++)
		{
			bool overlap;
			int ways = examine_pair(state, __builtin_ctz(open), other, &overlap);

			if ((overlap || ways == 0) && ways < fewest)
			{
				fewest = ways;
				pair[0] = __builtin_ctz(open);
				pair[1] = other;
			}
		}
	}
	budget_spend(state->budget, NODE_WORK + PAIR_WORK * examined * state->spec->dims);
	return fewest > 0;
}

/*
 * Whether the later box need be tried before the earlier one. Equal boxes can be
 * numbered along axis 0, and any other axis without an order can be mirrored.
 */
static bool
reverse_matters(const Arrangement *state, int axis, const int *pair)
{
	if (axis > 0 || !state->has_equal_boxes)
		return state->axes[axis].used;
	return state->boxes[pair[0]]->type != state->boxes[pair[1]]->type ||
		   state->shape[pair[0]] != state->shape[pair[1]];
}

/* Lists the ways with the tightest first; returns their number. */
static int
list_precedences(const Arrangement *state, const int *pair, Precedence *precedences)
{
	Tick slacks[2 * MAX_BOX_DIMS];
	int count = 0;

	for (int way = 0; way < 2 * state->spec->dims; way++)
	{
		Precedence precedence = {way / 2, pair[way % 2], pair[1 - way % 2]};
		Tick slack = slack_of(state, precedence.axis, precedence.first, precedence.second);
		int at = count;

		if (slack < 0 || (way % 2 == 1 && !reverse_matters(state, precedence.axis, pair)))
			continue;
		for (count++; at > 0 && slacks[at - 1] > slack; at--)
		{
			slacks[at] = slacks[at - 1];
			precedences[at] = precedences[at - 1];
		}
		slacks[at] = slack;
		precedences[at] = precedence;
	}
	return count;
}

static bool resolve(Arrangement *state);

static bool
join_next(Arrangement *state)
{
	int box = state->joined++;
	const ItemShapes *shapes = state->boxes[box];
	bool same_type = box > 0 && state->boxes[box - 1]->type == shapes->type;

	for (int shape = same_type ? state->shape[box - 1] : 0; shape < shapes->count; shape++)
	{
		state->shape[box] = shape;
		for (int axis = 0; axis < state->spec->dims; axis++)
			state->side[axis][box] = shapes->extents[shape][axis];
		if (resolve(state))
			return true;
	}
	state->joined--;
	return false;
}

/* Recurses at most once for each box and each pair. */
static bool
resolve(Arrangement *state)
{
	Precedence precedences[2 * MAX_BOX_DIMS];
	int pair[2] = {0, 0};
	int count;

	if (state->may_stop && state->budget->left <= 0)
		state->nodes_left = 0;
	if (--state->nodes_left < 0 || !choose_pair(state, pair))
		return false;
	if (pair[1] == 0)
		return state->joined == state->count || join_next(state);
	count = list_precedences(state, pair, precedences);
	for (int i = 0; i < count && state->nodes_left >= 0; i++)
	{
		AxisOrder saved = state->axes[precedences[i].axis];

		add_precedence(state, precedences[i]);
		if (resolve(state))
			return true;
		state->axes[precedences[i].axis] = saved;
	}
	return false;
}

static void
write_places(const Arrangement *state, const ItemShapes *items, Layout *layout)
{
	int dims = state->spec->dims;

	for (int box = 0; box < state->count; box++)
	{
		ptrdiff_t item = state->boxes[box] - items;

		layout->turn[item] = state->boxes[box]->turns[state->shape[box]];
		for (int axis = 0; axis < dims; axis++)
			layout->origin[item * dims + axis] = state->axes[axis].head[box];
	}
}

Verdict
one_bin_decide(const Spec *spec, const ItemShapes *items, ItemSet set, int64_t nodes,
			   Layout *layout, Budget *budget)
{
	Arrangement state = {
		.spec = spec, .nodes_left = nodes, .budget = budget, .may_stop = layout == NULL};

	for (; set != 0; set &= set - 1)
	{
		const ItemShapes *box = &items[__builtin_ctz(set)];

		state.has_equal_boxes |= state.count > 0 && state.boxes[state.count - 1]->type == box->type;
		state.boxes[state.count++] = box;
	}
	budget_spend(budget, 2 * (int64_t) NODE_WORK);
	if (!resolve(&state))
		return state.nodes_left < 0 ? VERDICT_UNKNOWN : VERDICT_NEVER;
	if (layout != NULL)
		write_places(&state, items, layout);
	return VERDICT_FITS;
}
