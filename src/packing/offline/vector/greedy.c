/*
 * greedy.c
 *	  The greedy pass for vectors, which packs all items once in near-linear time.
 *
 * One dimension gets first fit decreasing. More get norm-based filling: one bin is filled
 * at a time, always with the item that norm_choice.c picks. Where sizes repeat, a finished
 * bin is copied.
 */
#include "packing/offline/vector/greedy.h"

#include <math.h>

#include "packing/offline/common/first_fit.h"
#include "packing/offline/vector/demand.h"
#include "packing/offline/vector/norm_choice.h"

#define STEPS_BETWEEN_POLLS 32

typedef struct NormFill
{
	NormChoice choice;
	Layout *layout;
	const Tick *rooms; /* of the bins that the layout began with */
	int dims;
	int64_t steps;

	/* The bin that is being filled. */
	int32_t bin;
	bool started_empty;
	int32_t *used; /* the batches that have items in the bin */
	int32_t used_count;
} NormFill;

static void
first_fit_decreasing(const Instance *instance, const Tick *rooms, Layout *layout)
{
	Tick capacity = instance->spec.capacity[0];
	FirstFit fit;

	/* First fit leaves at most one bin half empty. */
	fit = first_fit_create((int32_t) layout->cost +
							   (int32_t) fmin(2 * demand_bins(instance) + 2, instance->items),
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

static void
fill_bin(NormFill *fill)
{
	Sampler *sampler = &fill->choice.sampler;
	double scarcity[MAX_DIMS];

	demand_scarcity(fill->dims, sampler->totals, scarcity);
	for (int axis = 0; axis < fill->dims; axis++)
		fill->choice.scarcity[axis] = (float) scarcity[axis];
	fill->used_count = 0;
	for (int32_t position = norm_choose(&fill->choice); position >= 0;
		 position = norm_choose(&fill->choice))
	{
		int32_t number = sampler->batch_at[position];
		Batch *batch = &sampler->batches[number];

		if (batch->in_bin++ == 0)
			fill->used[fill->used_count++] = number;
		demand_add(fill->dims, fill->choice.room, batch->size, -1);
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
	Sampler *sampler = &fill->choice.sampler;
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
	const Tick *room = fill->choice.sampler.instance->spec.capacity;

	fill->started_empty = bin >= fill->layout->cost;
	if (fill->started_empty)
		fill->layout->cost++;
	else
		room = fill->rooms + (ptrdiff_t) bin * fill->dims;
	demand_copy(fill->dims, fill->choice.room, room);
	fill->bin = bin;
}

static void
fill_by_norm(const Instance *instance, const Tick *rooms, Layout *layout)
{
	NormFill fill = {.layout = layout, .rooms = rooms, .dims = instance->spec.dims};
	Sampler *sampler = &fill.choice.sampler;

	norm_choice_init(&fill.choice, instance);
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
