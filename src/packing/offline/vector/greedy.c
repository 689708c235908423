/*
 * greedy.c
 *	  One pass over the items, in near-linear time.
 *
 * Norm-based filling is by Panigrahy, Talwar, Uyeda and Wieder: fill one bin at
 * a time, always with the item that leaves the shortest vector of room. Here
 * the choice is among the largest few that fit, and the norm stresses the
 * dimensions that the remaining items want most. Small items are also judged by
 * their direction, or the largest would always win.
 */
#include "packing/offline/vector/greedy.h"

#include <float.h>
#include <math.h>

#include "packing/offline/common/first_fit.h"
#include "packing/offline/vector/demand.h"
#include "packing/offline/vector/sampler.h"

/* Sizes that the pass compares for each item, and in all on top of that. */
#define CHOICES_FOR_EACH_ITEM 16
#define SPARE_CHOICES 100000

/* With no more items than this in a bin, their size matters and their direction does not. */
#define FEW_ITEMS 5
#define MOST_ALIGNMENT 3

#define STEPS_BETWEEN_POLLS 32

typedef struct Filling
{
	Sampler sampler;
	Layout *layout;
	const Tick *rooms; /* of the bins that the layout began with */
	int dims;
	int32_t choices;
	float alignment; /* how much it counts that an item points the way the room does */
	int64_t steps;

	/* The bin that is being filled. */
	int32_t bin;
	bool started_empty;
	Tick room[MAX_DIMS];
	float stress[MAX_DIMS];
	int32_t *used; /* the piles that have items in the bin */
	int32_t used_count;
} Filling;

static double
bins_by_volume(const Instance *instance)
{
	double totals[MAX_DIMS];
	double bins = 1;

	demand_totals(instance, totals);
	for (int axis = 0; axis < instance->spec.dims; axis++)
		bins = fmax(bins, totals[axis]);
	return bins;
}

static void
first_fit_decreasing(const Instance *instance, const Tick *rooms, Layout *layout)
{
	Tick capacity = instance->spec.capacity[0];
	FirstFit fit;

	/* First fit leaves at most one bin half empty. */
	fit = first_fit_create((int32_t) layout->cost +
							   (int32_t) fmin(2 * bins_by_volume(instance) + 2, instance->items),
						   capacity);
	for (int32_t bin = 0; bin < layout->cost; bin++)
	{
		host_poll_every(bin);
		first_fit_load(&fit, bin, capacity - rooms[bin]);
	}
	for (int32_t type = 0; type < instance->item_types; type++)
		for (int32_t item = instance->first[type]; item < instance->first[type + 1]; item++)
		{
			host_poll_every(item);
			layout->bin[item] = first_fit_place(&fit, instance->sizes[type]);
			if (layout->bin[item] == layout->cost)
				layout->cost++;
		}
}

/* Where types are few, most bins repeat another, and the rest can be chosen with more care. */
static int32_t
affordable_choices(const Instance *instance, double bins)
{
	double steps = instance->items * fmin(1, 8.0 * instance->item_types / bins);

	return (int32_t) fmin(instance->item_types,
						  (CHOICES_FOR_EACH_ITEM * (double) instance->items + SPARE_CHOICES) /
							  steps);
}

static bool
block_may_fit(const uint64_t *marks, uint64_t guards, uint64_t room_mark)
{
	int64_t verdicts = 0;

	/* If GCC unrolled the whole loop first, it would not vectorise it. */
#pragma GCC unroll 4
	for (int i = 0; i < SIEVE_BLOCK; i++)
		verdicts |= sieve_verdict(guards, marks[i], room_mark);
	return verdicts < 0;
}

/*
 * Up to a constant, the squared length of the room that the item leaves, and of
 * the part of the room that lies across the item's direction.
 */
static float
misfit(const Filling *filling, const float *room, int32_t pile)
{
	const float *shares = filling->sampler.shares + (ptrdiff_t) pile * filling->dims;
	float along = 0;
	float length = FLT_MIN;

	for (int axis = 0; axis < filling->dims; axis++)
	{
		float stressed = filling->stress[axis] * shares[axis];

		along += stressed * room[axis];
		length += stressed * shares[axis];
	}
	return length - 2 * along - filling->alignment * along * along / length;
}

/* The place of the pile to take from next, or -1 if none fits. */
static int32_t
choose_place(const Filling *filling)
{
	const Sampler *sampler = &filling->sampler;
	uint64_t guards = sampler->sieve.guards;
	uint64_t room_mark = sieve_room_mark(&sampler->sieve, filling->room);
	float room[MAX_DIMS];
	float least = INFINITY;
	int32_t best = -1;
	int32_t choices = filling->choices;

	for (int axis = 0; axis < filling->dims; axis++)
		room[axis] = (float) ((double) filling->room[axis] * sampler->tick_share[axis]);
	for (int32_t block = sampler_first_place(sampler, filling->room);
		 block < sampler->pile_count && choices > 0; block += SIEVE_BLOCK)
	{
		if (!block_may_fit(sampler->marks + block, guards, room_mark))
			continue;
		for (int32_t place = block; place < block + SIEVE_BLOCK; place++)
		{
			int32_t pile;
			float score;

			if (sieve_verdict(guards, sampler->marks[place], room_mark) >= 0)
				continue;
			pile = sampler->pile_at[place];
			if (!demand_fits(filling->dims, sampler->piles[pile].size, filling->room))
				continue;
			choices--;
			score = misfit(filling, room, pile);
			best = score < least ? place : best;
			least = score < least ? score : least;
		}
	}
	return best;
}

static void
fill_bin(Filling *filling)
{
	Sampler *sampler = &filling->sampler;
	double scarcity[MAX_DIMS];

	demand_scarcity(filling->dims, sampler->totals, scarcity);
	for (int axis = 0; axis < filling->dims; axis++)
		filling->stress[axis] = (float) scarcity[axis];
	filling->used_count = 0;
	for (int32_t place = choose_place(filling); place >= 0; place = choose_place(filling))
	{
		int32_t number = sampler->pile_at[place];
		Pile *pile = &sampler->piles[number];

		if (pile->in_bin++ == 0)
			filling->used[filling->used_count++] = number;
		demand_add(filling->dims, filling->room, pile->size, -1);
		sampler_take(sampler, number, 1, filling->bin, filling->layout);
		if (pile->left == 0)
			sampler_drop(sampler, place);
		if (++filling->steps % STEPS_BETWEEN_POLLS == 0)
			host_poll();
	}
	if (filling->used_count == 0)
		host_poll();
}

/*
 * Makes half the copies of the bin that the piles allow, since by then other
 * dimensions may be scarce. Returns how many.
 */
static int32_t
repeat_bin(Filling *filling)
{
	Sampler *sampler = &filling->sampler;
	Layout *layout = filling->layout;
	int32_t copies = filling->started_empty ? INT32_MAX : 0;

	for (int32_t i = 0; i < filling->used_count; i++)
	{
		const Pile *pile = &sampler->piles[filling->used[i]];

		if (pile->left / pile->in_bin / 2 < copies)
			copies = pile->left / pile->in_bin / 2;
	}
	for (int32_t i = 0; i < filling->used_count; i++)
	{
		Pile *pile = &sampler->piles[filling->used[i]];

		for (int32_t copy = 0; copy < copies; copy++)
		{
			host_poll_every(copy);
			sampler_take(sampler, filling->used[i], pile->in_bin, (int32_t) layout->cost + copy,
						 layout);
		}
		pile->in_bin = 0;
	}
	layout->cost += copies;
	return copies;
}

static void
open_bin(Filling *filling, int32_t bin)
{
	const Tick *room = filling->sampler.instance->spec.capacity;

	filling->started_empty = bin >= filling->layout->cost;
	if (filling->started_empty)
		filling->layout->cost++;
	else
		room = filling->rooms + (ptrdiff_t) bin * filling->dims;
	demand_copy(filling->dims, filling->room, room);
	filling->bin = bin;
}

static void
fill_by_norm(const Instance *instance, const Tick *rooms, Layout *layout)
{
	Filling filling = {.layout = layout, .rooms = rooms, .dims = instance->spec.dims};
	Sampler *sampler = &filling.sampler;
	double bins = bins_by_volume(instance);

	sampler_init(sampler, instance);
	filling.choices = affordable_choices(instance, bins);
	filling.alignment = (float) fmin(MOST_ALIGNMENT, fmax(0, instance->items / bins - FEW_ITEMS));
	filling.used = NEW_ARRAY(int32_t, sampler->most_piles);
	open_bin(&filling, 0);
	for (int32_t sample = 0; sample < sampler->samples; sample++)
	{
		if (sampler->samples > 1)
			host_progress("packing", sample, sampler->samples);
		sampler_load(sampler, sample);
		for (fill_bin(&filling); sampler->front < sampler->pile_count; fill_bin(&filling))
			open_bin(&filling, filling.bin + 1 + repeat_bin(&filling));

		/* The bin that took the last of one sample stays open for the next. */
		filling.started_empty = false;
	}
}

const char *
greedy_pack(const Instance *instance, const Tick *rooms, Layout *layout)
{
	Arena *scratch = arena_create();
	Arena *outer = arena_switch(scratch);

	if (instance->spec.dims == 1)
		first_fit_decreasing(instance, rooms, layout);
	else
		fill_by_norm(instance, rooms, layout);
	arena_switch(outer);
	arena_delete(scratch);
	return instance->spec.dims == 1 ? "first_fit_decreasing" : "norm_filling";
}
