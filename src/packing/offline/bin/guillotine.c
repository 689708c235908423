/*
 * guillotine.c
 *	  Puts a block in the corner of a room, and cuts what is left into one room for each axis.
 */
#include "packing/offline/bin/guillotine.h"

#include "packing/offline/bin/balance.h"
#include "packing/offline/bin/worth.h"

#define BLOCK_WORK_FOR_EACH_AXIS 25
#define BOX_WORK 8

typedef struct Room
{
	Tick origin[MAX_BOX_DIMS];
	Tick sides[MAX_BOX_DIMS];
} Room;

/* Equal boxes in a grid. */
typedef struct Block
{
	int turn;
	int32_t boxes;
	Tick extent[MAX_BOX_DIMS]; /* of one box */
	int32_t along[MAX_BOX_DIMS];
} Block;

typedef struct Filling
{
	Guillotine *guillotine;
	const Spec *spec;
	Random random;
	uint64_t whim; /* a choice is random if the next random number is below this */
	int32_t rooms;
	Balance balance;
} Filling;

static bool
on_a_whim(Filling *filling)
{
	return filling->whim > 0 && random_next(&filling->random) < filling->whim;
}

static int
random_axis(Filling *filling)
{
	return (int) random_below(&filling->random, filling->spec->dims);
}

static int32_t
choose_slot(Filling *filling, const Room *room)
{
	ItemIndex *stock = &filling->guillotine->stock;
	int32_t slot = balance_find(&filling->balance, room->sides);

	if (slot != NO_SLOT && on_a_whim(filling))
	{
		Room part = *room;
		int axis = random_axis(filling);
		Tick longest = instance_size(stock->instance, stock->types[slot])[axis];
		int32_t other;

		if (longest < part.sides[axis])
			part.sides[axis] = longest;
		part.sides[axis] -= 1 + random_below(&filling->random, (part.sides[axis] + 1) / 2);
		other = balance_find(&filling->balance, part.sides);
		return other != NO_SLOT ? other : slot;
	}
	return slot;
}

/* Grows a block of at most this many boxes, whose extent must fit. */
static void
grow_block(const Filling *filling, const Room *room, int32_t most, Block *block)
{
	int dims = filling->spec->dims;
	int axis = filling->guillotine->lead_axis;

	block->boxes = 1;
	for (int step = 0; step < dims; step++)
	{
		Tick along = 1;

		axis = axis + 1 < dims ? axis + 1 : 0;
		if (most >= 2 * block->boxes)
		{
			along = room->sides[axis] / block->extent[axis];
			along = along < most / block->boxes ? along : most / block->boxes;
		}
		block->along[axis] = (int32_t) along;
		block->boxes *= (int32_t) along;
	}
}

/* More boxes are better, and then a thinner gap on the side where the gap is thinnest. */
static double
block_merit(const Block *block, const Room *room, int dims)
{
	Tick thinnest = INT64_MAX;

	for (int axis = 0; axis < dims; axis++)
	{
		Tick gap = room->sides[axis] - block->along[axis] * block->extent[axis];

		if (gap < 0)
			return 0;
		thinnest = gap < thinnest ? gap : thinnest;
	}
	return block->boxes + 1 / (2 + (double) thinnest);
}

static bool
extent_fits(const Tick *extent, const Room *room, int dims)
{
	Tick gaps = 0;

	for (int axis = 0; axis < dims; axis++)
		gaps |= room->sides[axis] - extent[axis];
	return gaps >= 0;
}

static Block
choose_block(Filling *filling, const Room *room, int32_t slot)
{
	ItemIndex *stock = &filling->guillotine->stock;
	const Spec *spec = filling->spec;
	int32_t most = balance_most_boxes(&filling->balance, slot);
	bool any_turn = on_a_whim(filling);
	double best_merit = -1;
	Block best = {0};

	for (int turn = spec_turns(spec) - 1; turn >= 0; turn--)
	{
		Block block = {.turn = turn};
		double merit;

		stock->work += (int64_t) BOX_WORK * spec->dims;
		spec_turn(spec, instance_size(stock->instance, stock->types[slot]), turn, block.extent);
		if (!extent_fits(block.extent, room, spec->dims))
			continue;
		grow_block(filling, room, most, &block);
		merit =
			any_turn ? random_fraction(&filling->random) : block_merit(&block, room, spec->dims);
		if (merit >= best_merit)
		{
			best = block;
			best_merit = merit;
		}
	}
	if (best.boxes > 1 && on_a_whim(filling))
	{
		int32_t *along = &best.along[random_axis(filling)];

		best.boxes /= *along;
		*along = 1 + (int32_t) random_below(&filling->random, *along);
		best.boxes *= *along;
	}
	return best;
}

static void
write_block(const Filling *filling, const Room *room, int32_t slot, const Block *block,
			Layout *layout)
{
	const ItemIndex *stock = &filling->guillotine->stock;
	int32_t first = stock->instance->first[stock->types[slot] + 1] - stock->left[slot];
	int dims = filling->spec->dims;
	int32_t at[MAX_BOX_DIMS] = {0};

	for (int32_t item = first; item < first + block->boxes; item++)
	{
		Tick *origin = layout->origin + (size_t) item * (size_t) dims;

		host_poll_every(item);
		layout->bin[item] = (int32_t) layout->cost;
		layout->turn[item] = (uint8_t) block->turn;
		for (int axis = 0; axis < dims; axis++)
			origin[axis] = room->origin[axis] + at[axis] * block->extent[axis];
		for (int axis = 0; axis < dims && ++at[axis] == block->along[axis]; axis++)
			at[axis] = 0;
	}
}

static void
withdraw(Filling *filling, int32_t slot, int32_t count)
{
	Guillotine *guillotine = filling->guillotine;

	if (guillotine->withdrawals == guillotine->taken_allocated)
	{
		guillotine->taken_allocated += guillotine->taken_allocated / 2 + 16;
		guillotine->taken = host_realloc(guillotine->taken,
										 sizeof(Withdrawal) * (size_t) guillotine->taken_allocated);
	}
	guillotine->taken[guillotine->withdrawals++] = (Withdrawal){slot, count};
	balance_add(&filling->balance, slot, count);
	item_index_add(&guillotine->stock, slot, -count);
}

static Room *
push_room(Filling *filling)
{
	Guillotine *guillotine = filling->guillotine;

	if (filling->rooms == guillotine->rooms_allocated)
	{
		guillotine->rooms_allocated = 2 * guillotine->rooms_allocated + 8;
		guillotine->rooms =
			host_realloc(guillotine->rooms, sizeof(Room) * (size_t) guillotine->rooms_allocated);
	}
	return &guillotine->rooms[filling->rooms++];
}

/*
 * Each cut takes off the largest piece that it can, but a layer is cut off first
 * wherever another would fit behind it. The last piece ends on top of the stack,
 * so the smallest has the first pick of the boxes that fit it.
 */
static void
cut_around(Filling *filling, Room *room, const Block *block)
{
	int dims = filling->spec->dims;
	int lead = filling->guillotine->lead_axis;
	double used[MAX_BOX_DIMS] = {0};
	bool any_order = on_a_whim(filling);

	for (int axis = 0; axis < dims; axis++)
		used[axis] = any_order ? random_fraction(&filling->random)
							   : (double) (block->along[axis] * block->extent[axis]) /
									 (double) room->sides[axis];
	if (filling->guillotine->layered && !any_order && used[lead] <= 0.5)
		used[lead] = 0;
	for (int cut = 0; cut < dims; cut++)
	{
		int axis = 0;
		Tick length;

		for (int other = 1; other < dims; other++)
			axis = used[other] <= used[axis] ? other : axis;
		used[axis] = 2;
		length = block->along[axis] * block->extent[axis];
		if (length < room->sides[axis])
		{
			Room *piece = push_room(filling);

			*piece = *room;
			piece->origin[axis] += length;
			piece->sides[axis] -= length;
			room->sides[axis] = length;
		}
	}
}

int32_t
guillotine_fill(Guillotine *guillotine, uint32_t seed, Layout *layout, Budget *budget)
{
	ItemIndex *stock = &guillotine->stock;
	const Spec *spec = &stock->instance->spec;
	Filling filling = {guillotine, spec, .random = {seed},
					   .balance = {stock, guillotine->heaviness, spec->max_weight, 0}};
	Room room = {0};
	int32_t boxes = 0;

	if (seed != 0)
		filling.whim = UINT64_MAX >> (1 + random_below(&filling.random, 5));
	for (int axis = 0; axis < spec->dims; axis++)
		room.sides[axis] = spec->capacity[axis];
	*push_room(&filling) = room;
	guillotine->withdrawals = 0;
	while (filling.rooms > 0)
	{
		int32_t slot;
		Block block;

		room = guillotine->rooms[--filling.rooms];
		slot = choose_slot(&filling, &room);
		item_index_charge(stock, budget);
		if (slot == NO_SLOT)
			continue;
		block = choose_block(&filling, &room, slot);
		if (layout != NULL)
			write_block(&filling, &room, slot, &block, layout);
		withdraw(&filling, slot, block.boxes);
		cut_around(&filling, &room, &block);
		boxes += block.boxes;
		stock->work += (int64_t) BLOCK_WORK_FOR_EACH_AXIS * spec->dims;
	}
	item_index_charge(stock, budget);
	if (layout != NULL)
		layout->cost++;
	return boxes;
}

void
guillotine_undo(Guillotine *guillotine, Budget *budget)
{
	while (guillotine->withdrawals > 0)
	{
		const Withdrawal *taken = &guillotine->taken[--guillotine->withdrawals];

		item_index_add(&guillotine->stock, taken->slot, taken->count);
		item_index_charge(&guillotine->stock, budget);
	}
}
