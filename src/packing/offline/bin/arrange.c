/*
 * arrange.c
 *	  Branching on which box lies before which, after Martello, Pisinger, Vigo, den Boef and Korst.
 *
 * Every box lies as low on each axis as the orders decided so far allow. While
 * two overlap, the search tries each way to part them. In any packing one of
 * those ways holds, so the search misses none. Boxes join one at a time, largest
 * first, and choose their turn as they do.
 */
#include "packing/offline/bin/arrange.h"

#include <string.h>

#define NODE_WORK 40
#define PAIR_WORK 2

/* The order along one axis. */
typedef struct Chains
{
	Tick head[MAX_ARRANGED];	   /* the longest chain of boxes before each */
	Tick tail[MAX_ARRANGED];	   /* likewise after it */
	uint16_t after[MAX_ARRANGED];  /* closed under transitivity */
	uint16_t before[MAX_ARRANGED]; /* likewise */
	bool used;
} Chains;

typedef struct Arrangement
{
	const Spec *spec;
	int count;
	int joined;
	bool has_twins;
	bool may_stop; /* when the budget runs out */
	int64_t nodes_left;
	Budget *budget;
	const ItemShapes *boxes[MAX_ARRANGED];
	int shape[MAX_ARRANGED];
	Tick side[MAX_BOX_DIMS][MAX_ARRANGED];
	Chains axes[MAX_BOX_DIMS];
} Arrangement;

/* To put "first" before "second" on the axis. */
typedef struct Parting
{
	int axis;
	int first;
	int second;
} Parting;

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
	const Chains *chains = &state->axes[axis];

	return state->spec->capacity[axis] - chains->head[first] - state->side[axis][first] -
		   state->side[axis][second] - chains->tail[second];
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
part(Arrangement *state, Parting parting)
{
	Chains *chains = &state->axes[parting.axis];
	const Tick *side = state->side[parting.axis];
	unsigned early = chains->before[parting.first] | 1U << parting.first;
	unsigned late = chains->after[parting.second] | 1U << parting.second;

	push_chain(chains->head, chains->after, side, parting.second,
			   chains->head[parting.first] + side[parting.first]);
	push_chain(chains->tail, chains->before, side, parting.first,
			   chains->tail[parting.second] + side[parting.second]);
	for (unsigned rest = early; rest != 0; rest &= rest - 1)
		chains->after[__builtin_ctz(rest)] |= (uint16_t) late;
	for (unsigned rest = late; rest != 0; rest &= rest - 1)
		chains->before[__builtin_ctz(rest)] |= (uint16_t) early;
	chains->used = true;
}

/* Returns the number of ways to part the two, and says whether they overlap now. */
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
	if (axis > 0 || !state->has_twins)
		return state->axes[axis].used;
	return state->boxes[pair[0]]->type != state->boxes[pair[1]]->type ||
		   state->shape[pair[0]] != state->shape[pair[1]];
}

/* Lists the ways with the tightest first; returns their number. */
static int
list_partings(const Arrangement *state, const int *pair, Parting *partings)
{
	Tick slacks[2 * MAX_BOX_DIMS];
	int count = 0;

	for (int way = 0; way < 2 * state->spec->dims; way++)
	{
		Parting parting = {way / 2, pair[way % 2], pair[1 - way % 2]};
		Tick slack = slack_of(state, parting.axis, parting.first, parting.second);
		int at = count;

		if (slack < 0 || (way % 2 == 1 && !reverse_matters(state, parting.axis, pair)))
			continue;
		for (count++; at > 0 && slacks[at - 1] > slack; at--)
		{
			slacks[at] = slacks[at - 1];
			partings[at] = partings[at - 1];
		}
		slacks[at] = slack;
		partings[at] = parting;
	}
	return count;
}

static bool resolve(Arrangement *state);

static bool
join_next(Arrangement *state)
{
	int box = state->joined++;
	const ItemShapes *shapes = state->boxes[box];
	bool twin = box > 0 && state->boxes[box - 1]->type == shapes->type;

	for (int shape = twin ? state->shape[box - 1] : 0; shape < shapes->count; shape++)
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
	Parting partings[2 * MAX_BOX_DIMS];
	int pair[2] = {0, 0};
	int count;

	if (state->may_stop && state->budget->left <= 0)
		state->nodes_left = 0;
	if (--state->nodes_left < 0 || !choose_pair(state, pair))
		return false;
	if (pair[1] == 0)
		return state->joined == state->count || join_next(state);
	count = list_partings(state, pair, partings);
	for (int i = 0; i < count && state->nodes_left >= 0; i++)
	{
		Chains saved = state->axes[partings[i].axis];

		part(state, partings[i]);
		if (resolve(state))
			return true;
		state->axes[partings[i].axis] = saved;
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
arrange_items(const Spec *spec, const ItemShapes *items, ItemSet set, int64_t nodes, Layout *layout,
			  Budget *budget)
{
	Arrangement state = {
		.spec = spec, .nodes_left = nodes, .budget = budget, .may_stop = layout == NULL};

	for (; set != 0; set &= set - 1)
	{
		const ItemShapes *box = &items[__builtin_ctz(set)];

		state.has_twins |= state.count > 0 && state.boxes[state.count - 1]->type == box->type;
		state.boxes[state.count++] = box;
	}
	budget_spend(budget, 2 * (int64_t) NODE_WORK);
	if (!resolve(&state))
		return state.nodes_left < 0 ? VERDICT_UNKNOWN : VERDICT_NEVER;
	if (layout != NULL)
		write_places(&state, items, layout);
	return VERDICT_FITS;
}
