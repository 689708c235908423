/*
 * blocks.c
 *	  Fills one bin with blocks of equal boxes.
 *
 * This is block building, as used in container loading. A block is a grid of boxes of
 * one item type in one turn. We keep a stack of residual spaces, which starts as the
 * whole bin. For each space we ask the index for the best item type that fits, put the
 * largest block of it in the corner, and cut the rest of the space into one new space
 * for each axis. A space that nothing fits is wasted.
 *
 * The spaces never overlap, so a step costs one look-up however full the bin is, and a
 * million boxes take seconds. In return every cut runs right across its space, which
 * wastes room where a bin holds only a few boxes.
 */
#include "packing/offline/fill/blocks.h"

#include "packing/offline/fill/weight_balance.h"
#include "packing/offline/fill/surrogate.h"

/*
 * A huge group would be hidden whole for every bin, in quadratic time. So a bin stops
 * looking past its own groups after this many item types for each block. A round figure.
 */
#define HIDDEN_FOR_EACH_BLOCK 32

/* Work to charge (util/work.h): estimates of time, not settings. */
#define BLOCK_WORK_FOR_EACH_AXIS 25
#define BOX_WORK 8

/* An empty part of the bin. */
typedef struct Residual
{
	Tick origin[MAX_BOX_DIMS];
	Tick sides[MAX_BOX_DIMS];
} Residual;

/* Equal boxes in a grid. */
typedef struct Block
{
	int turn;
	int32_t boxes;
	Tick extent[MAX_BOX_DIMS];	 /* of one box */
	int32_t along[MAX_BOX_DIMS]; /* the boxes in a row on each axis */
} Block;

/* The state of one call of blocks_fill_bin(). */
typedef struct Filling
{
	BlockFiller *filler;
	const Spec *spec;
	Random random;
	uint64_t noise; /* a choice is random if the next random number is below this */
	int32_t spaces; /* on the stack */
	WeightBalance balance;
} Filling;

static bool
choose_at_random(Filling *filling)
{
	return filling->noise > 0 && random_next(&filling->random) < filling->noise;
}

static int
random_axis(Filling *filling)
{
	return (int) random_below(&filling->random, filling->spec->dims);
}

static int32_t
group_of_slot(const Filling *filling, int32_t slot)
{
	const ItemIndex *index = &filling->filler->index;

	return instance_group(index->instance, index->types[slot]);
}

/* Takes boxes out of the index, and lists them so that they can be put back. */
static void
take_from_index(ItemIndex *index, TakenList *list, int32_t slot, int32_t count)
{
	if (list->count == list->allocated)
	{
		list->allocated += list->allocated / 2 + 16;
		list->at = host_realloc(list->at, sizeof(TakenBoxes) * (size_t) list->allocated);
	}
	list->at[list->count++] = (TakenBoxes){slot, count};
	item_index_add(index, slot, -count);
}

static void
put_back(ItemIndex *index, TakenList *list, Budget *budget)
{
	while (list->count > 0)
	{
		const TakenBoxes *taken = &list->at[--list->count];

		item_index_add(index, taken->slot, taken->count);
		item_index_charge(index, budget);
	}
}

/* An item type whose group is in the bin already is hidden, until the bin is full. */
static int32_t
find_slot(Filling *filling, const Tick *room)
{
	BlockFiller *filler = filling->filler;

	for (;;)
	{
		int32_t slot = balance_find(&filling->balance, room);

		if (slot == NO_SLOT || filler->has_group == NULL ||
			!filler->has_group[group_of_slot(filling, slot)])
			return slot;
		if (filler->hidden.count >= HIDDEN_FOR_EACH_BLOCK * (int64_t) filler->taken.count)
			return NO_SLOT;
		take_from_index(&filler->index, &filler->hidden, slot, filler->index.left[slot]);
	}
}

/*
 * The best item type for the space. A random choice asks for a space that is too short
 * for that type on one axis, and so gets a smaller one.
 */
static int32_t
choose_slot(Filling *filling, const Residual *space)
{
	ItemIndex *index = &filling->filler->index;
	int32_t slot = find_slot(filling, space->sides);

	if (slot != NO_SLOT && choose_at_random(filling))
	{
		Residual part = *space;
		int axis = random_axis(filling);
		Tick longest = instance_size(index->instance, index->types[slot])[axis];
		int32_t other;

		if (longest < part.sides[axis])
			part.sides[axis] = longest;
		part.sides[axis] -= 1 + random_below(&filling->random, (part.sides[axis] + 1) / 2);
		other = find_slot(filling, part.sides);
		return other != NO_SLOT ? other : slot;
	}
	return slot;
}

/*
 * Makes the block as large as the space allows, axis by axis, with at most "most"
 * boxes. One box must fit.
 */
static void
grow_block(const Filling *filling, const Residual *space, int32_t most, Block *block)
{
	int dims = filling->spec->dims;
	int axis = filling->filler->layer_axis;

	block->boxes = 1;
	for (int step = 0; step < dims; step++)
	{
		Tick along = 1;

		axis = axis + 1 < dims ? axis + 1 : 0;
		if (most >= 2 * block->boxes)
		{
			along = space->sides[axis] / block->extent[axis];
			along = along < most / block->boxes ? along : most / block->boxes;
		}
		block->along[axis] = (int32_t) along;
		block->boxes *= (int32_t) along;
	}
}

/* Prefers the block with more boxes, and then the one that comes closest to a wall of the space. */
static double
block_score(const Block *block, const Residual *space, int dims)
{
	Tick thinnest = INT64_MAX;

	for (int axis = 0; axis < dims; axis++)
	{
		Tick gap = space->sides[axis] - block->along[axis] * block->extent[axis];

		if (gap < 0)
			return 0;
		thinnest = gap < thinnest ? gap : thinnest;
	}
	return block->boxes + 1 / (2 + (double) thinnest);
}

static bool
extent_fits(const Tick *extent, const Residual *space, int dims)
{
	Tick gaps = 0;

	for (int axis = 0; axis < dims; axis++)
		gaps |= space->sides[axis] - extent[axis];
	return gaps >= 0;
}

/* The best block over all turns. Random choices take any turn, or shorten the block on one axis. */
static Block
choose_block(Filling *filling, const Residual *space, int32_t slot)
{
	ItemIndex *index = &filling->filler->index;
	const Spec *spec = filling->spec;
	int32_t most =
		group_of_slot(filling, slot) != 0 ? 1 : balance_most_boxes(&filling->balance, slot);
	bool any_turn = choose_at_random(filling);
	TurnSet turns = instance_turns(index->instance, index->types[slot]);
	double best_score = -1;
	Block best = {0};

	for (int turn = spec_turns(spec) - 1; turn >= 0; turn--)
	{
		Block block = {.turn = turn};
		double score;

		index->work += (int64_t) BOX_WORK * spec->dims;
		spec_turn(spec, instance_size(index->instance, index->types[slot]), turn, block.extent);
		if (!turns_has(turns, turn) || !extent_fits(block.extent, space, spec->dims))
			continue;
		grow_block(filling, space, most, &block);
		score =
			any_turn ? random_fraction(&filling->random) : block_score(&block, space, spec->dims);
		if (score >= best_score)
		{
			best = block;
			best_score = score;
		}
	}
	if (best.boxes > 1 && choose_at_random(filling))
	{
		int32_t *along = &best.along[random_axis(filling)];

		best.boxes /= *along;
		*along = 1 + (int32_t) random_below(&filling->random, *along);
		best.boxes *= *along;
	}
	return best;
}

static void
write_block(const Filling *filling, const Residual *space, int32_t slot, const Block *block,
			Layout *layout)
{
	const ItemIndex *index = &filling->filler->index;
	int32_t first = index->instance->first[index->types[slot] + 1] - index->left[slot];
	int dims = filling->spec->dims;
	int32_t at[MAX_BOX_DIMS] = {0};

	for (int32_t item = first; item < first + block->boxes; item++)
	{
		Tick *origin = layout->origin + (size_t) item * (size_t) dims;

		host_poll_every(item);
		layout->bin[item] = (int32_t) layout->cost;
		layout->turn[item] = (uint8_t) block->turn;
		for (int axis = 0; axis < dims; axis++)
			origin[axis] = space->origin[axis] + at[axis] * block->extent[axis];
		for (int axis = 0; axis < dims && ++at[axis] == block->along[axis]; axis++)
			at[axis] = 0;
	}
}

static void
take_boxes(Filling *filling, int32_t slot, int32_t count)
{
	BlockFiller *filler = filling->filler;

	if (group_of_slot(filling, slot) != 0)
		filler->has_group[group_of_slot(filling, slot)] = true;
	balance_add(&filling->balance, slot, count);
	take_from_index(&filler->index, &filler->taken, slot, count);
}

static Residual *
push_space(Filling *filling)
{
	BlockFiller *filler = filling->filler;

	if (filling->spaces == filler->spaces_allocated)
	{
		filler->spaces_allocated = 2 * filler->spaces_allocated + 8;
		filler->spaces =
			host_realloc(filler->spaces, sizeof(Residual) * (size_t) filler->spaces_allocated);
	}
	return &filler->spaces[filling->spaces++];
}

/*
 * Cuts what the block leaves of the space into one piece for each axis, and pushes
 * them. The axis on which the block uses the least share is cut first, which makes the
 * first piece as large as it can be. A layered fill first cuts across the layer axis,
 * if a second layer would fit. The smallest piece ends on top of the stack, so it
 * chooses first among the few boxes that fit it.
 */
static void
cut_around(Filling *filling, Residual *space, const Block *block)
{
	int dims = filling->spec->dims;
	int lead = filling->filler->layer_axis;
	double used[MAX_BOX_DIMS] = {0};
	bool any_order = choose_at_random(filling);

	for (int axis = 0; axis < dims; axis++)
		used[axis] = any_order ? random_fraction(&filling->random)
							   : (double) (block->along[axis] * block->extent[axis]) /
									 (double) space->sides[axis];
	if (filling->filler->layered && !any_order && used[lead] <= 0.5)
		used[lead] = 0;
	for (int cut = 0; cut < dims; cut++)
	{
		int axis = 0;
		Tick length;

		for (int other = 1; other < dims; other++)
			axis = used[other] <= used[axis] ? other : axis;
		used[axis] = 2; /* above any share, so it is not chosen again */
		length = block->along[axis] * block->extent[axis];
		if (length < space->sides[axis])
		{
			Residual *piece = push_space(filling);

			*piece = *space;
			piece->origin[axis] += length;
			piece->sides[axis] -= length;
			space->sides[axis] = length;
		}
	}
}

int32_t
blocks_fill_bin(BlockFiller *filler, uint32_t seed, Layout *layout, Budget *budget)
{
	ItemIndex *index = &filler->index;
	const Spec *spec = &index->instance->spec;
	Filling filling = {filler, spec, .random = {seed},
					   .balance = {index, filler->weight_ratio, spec->max_weight, 0}};
	Residual space = {0};
	int32_t boxes = 0;

	/* The seed also decides how many choices are random: from one in 2 to one in 32. */
	if (seed != 0)
		filling.noise = UINT64_MAX >> (1 + random_below(&filling.random, 5));
	for (int axis = 0; axis < spec->dims; axis++)
		space.sides[axis] = spec->capacity[axis];
	*push_space(&filling) = space;
	filler->taken.count = 0;
	if (index->instance->groups != NULL && filler->has_group == NULL)
		filler->has_group = NEW_ZEROED(bool, index->instance->group_count + 1);
	while (filling.spaces > 0)
	{
		int32_t slot;
		Block block;

		space = filler->spaces[--filling.spaces];
		slot = choose_slot(&filling, &space);
		item_index_charge(index, budget);
		if (slot == NO_SLOT)
			continue;
		block = choose_block(&filling, &space, slot);
		if (layout != NULL)
			write_block(&filling, &space, slot, &block, layout);
		take_boxes(&filling, slot, block.boxes);
		cut_around(&filling, &space, &block);
		boxes += block.boxes;
		index->work += (int64_t) BLOCK_WORK_FOR_EACH_AXIS * spec->dims;
	}
	for (int32_t i = 0; i < filler->taken.count && filler->has_group != NULL; i++)
		filler->has_group[group_of_slot(&filling, filler->taken.at[i].slot)] = false;
	put_back(index, &filler->hidden, budget);
	item_index_charge(index, budget);
	if (layout != NULL)
		layout->cost++;
	return boxes;
}

void
blocks_undo(BlockFiller *filler, Budget *budget)
{
	put_back(&filler->index, &filler->taken, budget);
}
