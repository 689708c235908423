/*
 * greedy.c
 *	  The greedy pass for vectors, which packs all items once in near-linear time.
 *
 * One dimension gets first fit decreasing. More get the norm-based filling of
 * Panigrahy, Talwar, Uyeda and Wieder: fill one bin at a time, always with the item
 * that leaves the shortest vector of free room. This version differs in four ways:
 *
 * - It compares only the largest few items that fit, from a sample (sampler.c).
 * - The norm weights each dimension by how scarce it is among the remaining items.
 * - Where bins hold many items, it also rewards an item for pointing in the same
 *   direction as the room. Otherwise the largest would always win.
 * - Where sizes repeat, a finished bin is copied.
 */
#include "packing/offline/vector/greedy.h"

#include <float.h>
#include <math.h>

#include "packing/offline/common/first_fit.h"
#include "packing/offline/vector/demand.h"
#include "packing/offline/vector/sampler.h"

/*
 * How many candidates the pass may score: so many for each item, and a fixed number
 * more, which lets a small instance compare all. Time grows with them.
 */
#define CHOICES_FOR_EACH_ITEM 16
#define SPARE_CHOICES 100000

/*
 * The reward for direction is the mean number of items in a bin less FEW_ITEMS, up
 * to MAX_ALIGNMENT. With few items in a bin, size matters more.
 */
#define FEW_ITEMS 5
#define MAX_ALIGNMENT 3

#define STEPS_BETWEEN_POLLS 32

typedef struct NormFill
{
	Sampler sampler;
	Layout *layout;
	const Tick *rooms; /* of the bins that the layout began with */
	int dims;
	int32_t choices; /* candidates to compare for each step */
	float alignment; /* the reward for pointing in the room's direction */
	int64_t steps;

	/* The bin that is being filled. */
	int32_t bin;
	bool started_empty;
	Tick room[MAX_DIMS];
	float scarcity[MAX_DIMS];
	int32_t *used; /* the batches that have items in the bin */
	int32_t used_count;
} NormFill;

/* The bins that the fullest dimension needs, as a fraction, and at least 1. */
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
	for (int32_t item_type = 0; item_type < instance->item_types; item_type++)
		for (int32_t item = instance->first[item_type]; item < instance->first[item_type + 1];
			 item++)
		{
			host_poll_every(item);
			layout->bin[item] = first_fit_place(&fit, instance->sizes[item_type]);
			if (layout->bin[item] == layout->cost)
				layout->cost++;
		}
}

/* Where item types are few, most bins are copies, so the others can compare more candidates. */
static int32_t
affordable_choices(const Instance *instance, double bins)
{
	double steps = instance->items * fmin(1, 8.0 * instance->item_types / bins);

	return (int32_t) fmin(instance->item_types,
						  (CHOICES_FOR_EACH_ITEM * (double) instance->items + SPARE_CHOICES) /
							  steps);
}

static bool
block_may_fit(const uint64_t *keys, uint64_t guards, uint64_t room_key)
{
	int64_t results = 0;

	/* If GCC unrolled the whole loop first, it would not vectorise it. */
#pragma GCC unroll 4
	for (int i = 0; i < FILTER_BLOCK; i++)
		results |= fit_filter_test(guards, keys[i], room_key);
	return results < 0;
}

/*
 * Lower is better. The first two terms are the squared length of the room that the
 * item leaves, less a constant. The third rewards the squared length of the room's
 * projection on the item's direction.
 */
static float
score_of(const NormFill *fill, const float *room, int32_t batch)
{
	const float *shares = fill->sampler.shares + (ptrdiff_t) batch * fill->dims;
	float along = 0;
	float length = FLT_MIN;

	for (int axis = 0; axis < fill->dims; axis++)
	{
		float weighted = fill->scarcity[axis] * shares[axis];

		along += weighted * room[axis];
		length += weighted * shares[axis];
	}
	return length - 2 * along - fill->alignment * along * along / length;
}

/* The position of the batch to take an item from next, or -1 if none fits. */
static int32_t
choose_position(const NormFill *fill)
{
	const Sampler *sampler = &fill->sampler;
	uint64_t guards = sampler->filter.guards;
	uint64_t room_key = fit_filter_room_key(&sampler->filter, fill->room);
	float room[MAX_DIMS];
	float least = INFINITY;
	int32_t best = -1;
	int32_t choices = fill->choices;

	for (int axis = 0; axis < fill->dims; axis++)
		room[axis] = (float) ((double) fill->room[axis] * sampler->tick_share[axis]);
	for (int32_t block = sampler_first_position(sampler, fill->room);
		 block < sampler->batch_count && choices > 0; block += FILTER_BLOCK)
	{
		if (!block_may_fit(sampler->keys + block, guards, room_key))
			continue;
		for (int32_t position = block; position < block + FILTER_BLOCK; position++)
		{
			int32_t batch;
			float score;

			if (fit_filter_test(guards, sampler->keys[position], room_key) >= 0)
				continue;
			batch = sampler->batch_at[position];
			if (!demand_fits(fill->dims, sampler->batches[batch].size, fill->room))
				continue;
			choices--;
			score = score_of(fill, room, batch);
			best = score < least ? position : best;
			least = score < least ? score : least;
		}
	}
	return best;
}

static void
fill_bin(NormFill *fill)
{
	Sampler *sampler = &fill->sampler;
	double scarcity[MAX_DIMS];

	demand_scarcity(fill->dims, sampler->totals, scarcity);
	for (int axis = 0; axis < fill->dims; axis++)
		fill->scarcity[axis] = (float) scarcity[axis];
	fill->used_count = 0;
	for (int32_t position = choose_position(fill); position >= 0; position = choose_position(fill))
	{
		int32_t number = sampler->batch_at[position];
		Batch *batch = &sampler->batches[number];

		if (batch->in_bin++ == 0)
			fill->used[fill->used_count++] = number;
		demand_add(fill->dims, fill->room, batch->size, -1);
		sampler_take(sampler, number, 1, fill->bin, fill->layout);
		if (batch->left == 0)
			sampler_drop(sampler, position);
		if (++fill->steps % STEPS_BETWEEN_POLLS == 0)
			host_poll();
	}
	if (fill->used_count == 0)
		host_poll();
}

/*
 * Copies the bin that was just filled, and returns how often. It makes only half
 * the copies that the batches allow, since by then other dimensions may be the
 * scarce ones.
 */
static int32_t
repeat_bin(NormFill *fill)
{
	Sampler *sampler = &fill->sampler;
	Layout *layout = fill->layout;
	int32_t copies = fill->started_empty ? INT32_MAX : 0;

	for (int32_t i = 0; i < fill->used_count; i++)
	{
		const Batch *batch = &sampler->batches[fill->used[i]];

		if (batch->left / batch->in_bin / 2 < copies)
			copies = batch->left / batch->in_bin / 2;
	}
	for (int32_t i = 0; i < fill->used_count; i++)
	{
		Batch *batch = &sampler->batches[fill->used[i]];

		for (int32_t copy = 0; copy < copies; copy++)
		{
			host_poll_every(copy);
			sampler_take(sampler, fill->used[i], batch->in_bin, (int32_t) layout->cost + copy,
						 layout);
		}
		batch->in_bin = 0;
	}
	layout->cost += copies;
	return copies;
}

static void
open_bin(NormFill *fill, int32_t bin)
{
	const Tick *room = fill->sampler.instance->spec.capacity;

	fill->started_empty = bin >= fill->layout->cost;
	if (fill->started_empty)
		fill->layout->cost++;
	else
		room = fill->rooms + (ptrdiff_t) bin * fill->dims;
	demand_copy(fill->dims, fill->room, room);
	fill->bin = bin;
}

static void
fill_by_norm(const Instance *instance, const Tick *rooms, Layout *layout)
{
	NormFill fill = {.layout = layout, .rooms = rooms, .dims = instance->spec.dims};
	Sampler *sampler = &fill.sampler;
	double bins = bins_by_volume(instance);

	sampler_init(sampler, instance);
	fill.choices = affordable_choices(instance, bins);
	fill.alignment = (float) fmin(MAX_ALIGNMENT, fmax(0, instance->items / bins - FEW_ITEMS));
	fill.used = NEW_ARRAY(int32_t, sampler->max_batches);
	open_bin(&fill, 0);
	for (int32_t sample = 0; sample < sampler->samples; sample++)
	{
		if (sampler->samples > 1)
			host_progress("packing", sample, sampler->samples);
		sampler_load(sampler, sample);
		for (fill_bin(&fill); sampler->front < sampler->batch_count; fill_bin(&fill))
			open_bin(&fill, fill.bin + 1 + repeat_bin(&fill));

		/* The bin that took the last of one sample stays open for the next. */
		fill.started_empty = false;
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
