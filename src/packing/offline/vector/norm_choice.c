/*
 * norm_choice.c
 *	  Chooses the next item for a bin that a greedy pass is filling.
 *
 * The norm-based rule of Panigrahy, Talwar, Uyeda and Wieder takes the item that leaves
 * the shortest vector of free room. This version differs in three ways:
 *
 * - It compares only the largest few items that fit, from a sample (sampler.c).
 * - The norm weights each dimension by how scarce it is among the remaining items.
 * - Where bins hold many items, it also rewards an item for pointing in the same
 *   direction as the room. Otherwise the largest would always win.
 */
#include "packing/offline/vector/norm_choice.h"

#include <float.h>
#include <math.h>

#include "packing/offline/vector/demand.h"

/*
 * How many candidates a pass may score: so many for each item, and a fixed number more,
 * which lets a small instance compare all. Time grows with them. Round figures.
 */
#define CHOICES_FOR_EACH_ITEM 16
#define SPARE_CHOICES 100000

/*
 * The reward for direction is the mean number of items in a bin less FEW_ITEMS, up to
 * MAX_ALIGNMENT. With few items in a bin, size matters more. Round figures.
 */
#define FEW_ITEMS 5
#define MAX_ALIGNMENT 3

/* A scan ends after so many items whose group the bin has already, or it could be long each time.
 */
#define MAX_BARRED 256

/* Where item types are few, most bins are copies, so the others can compare more candidates. */
static double
steps_for(const Instance *instance, double bins)
{
	return instance->items * fmin(1, 8.0 * instance->item_types / bins);
}

double
norm_choice_steps(const Instance *instance)
{
	return steps_for(instance, demand_bins(instance));
}

void
norm_choice_init(NormChoice *choice, const Instance *instance)
{
	double bins = demand_bins(instance);
	double affordable = CHOICES_FOR_EACH_ITEM * (double) instance->items + SPARE_CHOICES;

	sampler_init(&choice->sampler, instance);
	choice->dims = instance->spec.dims;
	choice->choices = (int32_t) fmin(instance->item_types, affordable / steps_for(instance, bins));
	choice->alignment = (float) fmin(MAX_ALIGNMENT, fmax(0, instance->items / bins - FEW_ITEMS));
	choice->group_in_bin = NULL;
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
score_of(const NormChoice *choice, const float *room, int32_t batch)
{
	const float *shares = choice->sampler.shares + (ptrdiff_t) batch * choice->dims;
	float along = 0;
	float length = FLT_MIN;

	for (int axis = 0; axis < choice->dims; axis++)
	{
		float weighted = choice->scarcity[axis] * shares[axis];

		along += weighted * room[axis];
		length += weighted * shares[axis];
	}
	return length - 2 * along - choice->alignment * along * along / length;
}

int32_t
norm_choose(const NormChoice *choice)
{
	const Sampler *sampler = &choice->sampler;
	uint64_t guards = sampler->filter.guards;
	uint64_t room_key = fit_filter_room_key(&sampler->filter, choice->room);
	float room[MAX_DIMS];
	float least = INFINITY;
	int32_t best = -1;
	int32_t barred = 0;
	int32_t choices = choice->choices;

	for (int axis = 0; axis < choice->dims; axis++)
		room[axis] = (float) ((double) choice->room[axis] * sampler->tick_share[axis]);
	for (int32_t block = sampler_first_position(sampler, choice->room);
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
			if (choice->group_in_bin != NULL && choice->group_in_bin[sampler->batches[batch].group])
			{
				choices = ++barred < MAX_BARRED ? choices : 0;
				continue;
			}
			if (!demand_fits(choice->dims, sampler->batches[batch].size, choice->room))
				continue;
			choices--;
			score = score_of(choice, room, batch);
			best = score < least ? position : best;
			least = score < least ? score : least;
		}
	}
	return best;
}
