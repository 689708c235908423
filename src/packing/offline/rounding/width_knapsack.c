/*
 * width_knapsack.c
 *	  Finds the widths of highest total dual value that fit across a strip.
 *
 * This is an unbounded knapsack problem, and the pricing step of fractional.c.
 * Widths can have 15 digits, so the dynamic program runs over values instead: the
 * duals are rounded down to small integers, and least[v] is the least total width
 * that reaches the value v. Widths are never rounded, so whatever it returns really
 * fits.
 */
#include "packing/offline/rounding/width_knapsack.h"

#include <math.h>

void
width_knapsack_init(WidthKnapsack *knapsack, const WidthClasses *classes, double error)
{
	knapsack->classes = classes;
	knapsack->scale = (int32_t) ceil(classes->max_across / error);
	knapsack->most = 0;

	/* A width's value is capped at 1/k if it fits k times, so a full strip is below 2. */
	knapsack->least = NEW_ZEROED(Tick, 2 * knapsack->scale + 1);
	knapsack->last = NEW_ZEROED(int16_t, 2 * knapsack->scale + 1);
}

/*
 * Sets the integer values. Lists the classes whose value exceeds that of every
 * narrower one, since no other is ever useful, and returns their number.
 */
static int32_t
round_duals(WidthKnapsack *knapsack, const double *duals, int16_t *useful)
{
	const WidthClasses *classes = knapsack->classes;
	int32_t count = 0;
	int32_t highest = 0;

	for (int32_t width_class = classes->count - 1; width_class >= 0; width_class--)
	{
		Tick limit = knapsack->scale / (classes->strip_width / classes->widths[width_class]);

		knapsack->values[width_class] =
			(int32_t) fmin((double) limit, duals[width_class] * knapsack->scale + 1e-6);
		if (knapsack->values[width_class] > highest)
		{
			highest = knapsack->values[width_class];
			useful[count++] = (int16_t) width_class;
		}
	}
	return count;
}

void
width_knapsack_solve(WidthKnapsack *knapsack, const double *duals, Budget *budget)
{
	const WidthClasses *classes = knapsack->classes;
	int16_t useful[MAX_WIDTH_CLASSES];
	int32_t count = round_duals(knapsack, duals, useful);

	for (knapsack->most = 0;; knapsack->most++)
	{
		int32_t value = knapsack->most + 1;
		Tick least = INT64_MAX;
		int16_t last = 0;

		budget_spend(budget, 2 * (int64_t) count);
		for (int32_t i = 0; i < count; i++)
		{
			int32_t rest = value - knapsack->values[useful[i]];
			Tick width = classes->widths[useful[i]] + knapsack->least[rest > 0 ? rest : 0];

			if (width < least)
			{
				least = width;
				last = useful[i];
			}
		}
		if (least > classes->strip_width)
			return;
		knapsack->least[value] = least;
		knapsack->last[value] = last;
	}
}

WidthSet
width_knapsack_best(const WidthKnapsack *knapsack, int32_t width_class)
{
	Tick room = knapsack->classes->strip_width - knapsack->classes->widths[width_class];
	WidthSet best = {1, {(int16_t) width_class}};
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
		best.classes[best.count++] = knapsack->last[value];
	return best;
}

/* The value of the widest class that is no wider than this. A lower bound must round down. */
static int32_t
value_of_width(const WidthKnapsack *knapsack, Tick width)
{
	int32_t width_class = width_class_of(knapsack->classes, width + 1) + 1;

	return width_class < knapsack->classes->count ? knapsack->values[width_class] : 0;
}

Tick
width_knapsack_bound(const WidthKnapsack *knapsack, const Instance *instance)
{
	__int128 total = 0;

	if (knapsack->most == 0)
		return 0;
	for (int32_t item_type = 0; item_type < instance->item_types; item_type++)
	{
		__int128 least = -1;

		host_poll_every(item_type);
		for (int turn = 0; turn < spec_turns(&instance->spec); turn++)
		{
			Tick extent[2];
			__int128 value;

			if (!spec_turn_fits(&instance->spec, instance_size(instance, item_type), turn, extent))
				continue;
			value = (__int128) extent[1] * value_of_width(knapsack, extent[0]);
			if (least < 0 || value < least)
				least = value;
		}
		total += least * instance_count(instance, item_type);
	}
	return (Tick) ((total + knapsack->most - 1) / knapsack->most);
}
