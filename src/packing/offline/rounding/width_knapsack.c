/*
 * width_knapsack.c
 *	  An unbounded knapsack by dynamic programming over values, so widths stay exact.
 */
#include "packing/offline/rounding/width_knapsack.h"

#include <math.h>

void
width_knapsack_init(WidthKnapsack *knapsack, const WidthGroups *groups, double error)
{
	knapsack->groups = groups;
	knapsack->scale = (int32_t) ceil(groups->abreast / error);
	knapsack->most = 0;

	/* No width is worth more than twice its share of the strip. */
	knapsack->least = NEW_ZEROED(Tick, 2 * knapsack->scale + 1);
	knapsack->last = NEW_ZEROED(int16_t, 2 * knapsack->scale + 1);
}

/* Lists the groups that are worth more than every narrower one, and returns their number. */
static int32_t
round_prices(WidthKnapsack *knapsack, const double *prices, int16_t *useful)
{
	const WidthGroups *groups = knapsack->groups;
	int32_t count = 0;
	int32_t highest = 0;

	for (int32_t group = groups->count - 1; group >= 0; group--)
	{
		Tick limit = knapsack->scale / (groups->strip_width / groups->widths[group]);

		knapsack->values[group] =
			(int32_t) fmin((double) limit, prices[group] * knapsack->scale + 1e-6);
		if (knapsack->values[group] > highest)
		{
			highest = knapsack->values[group];
			useful[count++] = (int16_t) group;
		}
	}
	return count;
}

void
width_knapsack_solve(WidthKnapsack *knapsack, const double *prices, Budget *budget)
{
	const WidthGroups *groups = knapsack->groups;
	int16_t useful[MAX_WIDTH_GROUPS];
	int32_t count = round_prices(knapsack, prices, useful);

	for (knapsack->most = 0;; knapsack->most++)
	{
		int32_t value = knapsack->most + 1;
		Tick least = INT64_MAX;
		int16_t last = 0;

		budget_spend(budget, 2 * (int64_t) count);
		for (int32_t i = 0; i < count; i++)
		{
			int32_t rest = value - knapsack->values[useful[i]];
			Tick width = groups->widths[useful[i]] + knapsack->least[rest > 0 ? rest : 0];

			if (width < least)
			{
				least = width;
				last = useful[i];
			}
		}
		if (least > groups->strip_width)
			return;
		knapsack->least[value] = least;
		knapsack->last[value] = last;
	}
}

Abreast
width_knapsack_best(const WidthKnapsack *knapsack, int32_t group)
{
	Tick room = knapsack->groups->strip_width - knapsack->groups->widths[group];
	Abreast best = {1, {(int16_t) group}};
	int32_t value = 0;

	for (int32_t high = knapsack->most; value < high;)
	{
		int32_t middle = (value + high + 1) / 2;

		if (knapsack->least[middle] <= room)
			value = middle;
		else
			high = middle - 1;
	}
	for (; value > 0; value -= knapsack->values[knapsack->last[value]])
		best.groups[best.count++] = knapsack->last[value];
	return best;
}

/* A bound must round widths down. */
static int32_t
value_of_width(const WidthKnapsack *knapsack, Tick width)
{
	int32_t group = width_group_of(knapsack->groups, width + 1) + 1;

	return group < knapsack->groups->count ? knapsack->values[group] : 0;
}

Tick
width_knapsack_bound(const WidthKnapsack *knapsack, const Instance *instance)
{
	__int128 total = 0;

	if (knapsack->most == 0)
		return 0;
	for (int32_t type = 0; type < instance->item_types; type++)
	{
		__int128 least = -1;

		host_poll_every(type);
		for (int turn = 0; turn < spec_turns(&instance->spec); turn++)
		{
			Tick extent[2];
			__int128 value;

			if (!spec_turn_fits(&instance->spec, instance_size(instance, type), turn, extent))
				continue;
			value = (__int128) extent[1] * value_of_width(knapsack, extent[0]);
			if (least < 0 || value < least)
				least = value;
		}
		total += least * instance_count(instance, type);
	}
	return (Tick) ((total + knapsack->most - 1) / knapsack->most);
}
