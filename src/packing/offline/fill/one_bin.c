/*
 * one_bin.c
 *	  Decides exactly whether a few boxes fit one bin, by branch and bound.
 *
 * Two boxes are disjoint exactly if one lies wholly before the other on some axis. So
 * the search branches on such precedences, and never on coordinates. The method is
 * that of Martello, Pisinger, Vigo, den Boef and Korst.
 *
 * Every box lies as low on each axis as the precedences decided so far allow. While
 * two boxes overlap, the search tries each precedence that would separate them and
 * still fits the bin. In any packing one of those holds, so none is missed. Boxes join
 * one at a time, largest first, and choose their turn as they do.
 */
#include "packing/offline/fill/one_bin.h"

#include <string.h>

/* Work to charge (util/work.h): estimates of time, not settings. */
#define NODE_WORK 40
#define PAIR_WORK 2

/* The precedences on one axis. A chain is a sequence of boxes, each before the next. */
typedef struct AxisOrder
{
	Tick head[MAX_EXACT_ITEMS];		  /* the longest chain before each box: its coordinate */
	Tick tail[MAX_EXACT_ITEMS];		  /* the longest chain after it */
	uint16_t after[MAX_EXACT_ITEMS];  /* the boxes after it, directly or not */
	uint16_t before[MAX_EXACT_ITEMS]; /* the boxes before it */
	bool used;						  /* there is a precedence on this axis */
} AxisOrder;

typedef struct Arrangement
{
	const Spec *spec;
	int count;
	int joined; /* the first so many boxes are in the bin */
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
		bool wanted = instance_turn_fits(instance, type, turn, extent);

		for (int other = 0; other < shapes->count && wanted; other++)
			wanted =
				memcmp(shapes->extents[other], extent, sizeof(Tick) * (size_t) spec->dims) != 0;
		if (wanted)
			shapes->turns[shapes->count++] = (uint8_t) turn;
	}
}

/* The length to spare if "first" lay before "second". Below zero, that does not fit. */
static Tick
slack_of(const Arrangement *state, int axis, int first, int second)
{
	const AxisOrder *order = &state->axes[axis];

	return state->spec->capacity[axis] - order->head[first] - state->side[axis][first] -
		   state->side[axis][second] - order->tail[second];
}

/*
 * Raises a box's head to the length, and passes that on to the boxes after it. Given
 * the tails and the boxes before, it does the same in the other direction.
 */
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

/*
 * Returns the number of precedences that could separate the two, and says whether they
 * overlap now.
 */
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

/*
 * Picks the pair to branch on: of those that overlap, the one with the fewest
 * branches. Leaves "pair" alone if none overlaps. Returns false if some pair cannot be
 * separated.
 */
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
 * Breaks symmetries: says whether the pair's second box need be tried before its
 * first. Equal boxes can be renumbered to lie in order along axis 0. Any other axis
 * can be mirrored until it has its first precedence.
 */
static bool
reverse_matters(const Arrangement *state, int axis, const int *pair)
{
	if (axis > 0 || !state->has_equal_boxes)
		return state->axes[axis].used;
	return state->boxes[pair[0]]->type != state->boxes[pair[1]]->type ||
		   state->shape[pair[0]] != state->shape[pair[1]];
}

/* Lists the branches for a pair, the one with the least slack first. Returns their number. */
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

/* Adds the next box in each of its shapes in turn. Equal boxes take their shapes in order. */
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

/*
 * Separates the boxes that have joined, and then adds the rest. Says whether all fit.
 * Recurses at most once for each box and each pair.
 */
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
