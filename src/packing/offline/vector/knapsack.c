/*
 * knapsack.c
 *	  Branch and bound in the manner of Gilmore and Gomory.
 *
 * The dimensions are blended into one bulk, and types are tried by falling value
 * for their bulk. Each type in turn heads a search of its own among those after
 * it. That spreads a limited effort, and gives a linear program many columns at once.
 */
#include "packing/offline/vector/knapsack.h"

#include <math.h>

#include "packing/offline/vector/demand.h"
#include "packing/offline/vector/sieve.h"
#include "packing/util/sort.h"

/* Added to the bulk of a room: far more than all rounding can take from it. */
#define BULK_MARGIN 1e-9

/* The bulk of a dimension never falls below this, so every type has some. */
#define LEAST_BULK 1e-4

#define BLENDING_ROUNDS 24

typedef struct Candidate
{
	uint64_t mark;
	double density; /* value over bulk */
	int32_t type;
} Candidate;

typedef struct Descent
{
	const Knapsack *knapsack;
	int dims;
	double prices[MAX_DIMS]; /* bulk for each tick; a bin has a bulk of 1 */
	Sieve sieve;
	Candidate *candidates; /* followed by one of no density */
	int32_t candidate_count;
	Tick room[MAX_DIMS];
	int32_t *counts;
	int32_t *best_counts;
	int64_t best;
	int64_t work_left;
} Descent;

static double
density_of(const Descent *descent, int32_t type)
{
	const Knapsack *knapsack = descent->knapsack;

	return (double) knapsack->values[type] /
		   demand_worth(descent->dims, instance_size(knapsack->instance, type), descent->prices);
}

static int32_t
densest_type(const Descent *descent)
{
	int32_t densest = 0;
	double most = 0;

	for (int32_t type = 0; type < descent->knapsack->instance->item_types; type++)
	{
		double density = density_of(descent, type);

		densest = density > most ? type : densest;
		most = fmax(most, density);
	}
	return densest;
}

/* The densest type sets the bound, so shift bulk, in shrinking steps, to where it has demand. */
static void
blend_dimensions(Descent *descent)
{
	const Instance *instance = descent->knapsack->instance;
	const Tick *capacity = instance->spec.capacity;
	double *prices = descent->prices;

	for (int axis = 0; axis < descent->dims; axis++)
		prices[axis] = 1 / ((double) capacity[axis] * descent->dims);
	for (int round = 0; round < BLENDING_ROUNDS && descent->dims > 1; round++)
	{
		const Tick *size = instance_size(instance, densest_type(descent));
		double step = 2 / ((round + 2) * demand_worth(descent->dims, size, prices));
		double bulk;

		for (int axis = 0; axis < descent->dims; axis++)
			prices[axis] =
				fmax(prices[axis] * (1 + step * (double) size[axis] / (double) capacity[axis]),
					 LEAST_BULK / (double) capacity[axis]);
		bulk = demand_worth(descent->dims, capacity, prices);
		for (int axis = 0; axis < descent->dims; axis++)
			prices[axis] /= bulk;
	}
}

static void
list_candidates(Descent *descent)
{
	const Instance *instance = descent->knapsack->instance;
	SortEntry *order = NEW_ARRAY(SortEntry, instance->item_types);
	int32_t count = 0;

	for (int32_t type = 0; type < instance->item_types; type++)
		if (descent->knapsack->values[type] > 0)
			order[count++] = (SortEntry){~sort_key_of_double(density_of(descent, type)), type};
	sort_entries(order, count);
	descent->candidates = NEW_ZEROED(Candidate, count + 1);
	descent->candidate_count = count;
	for (int32_t place = 0; place < count; place++)
	{
		int32_t type = order[place].index;

		descent->candidates[place] =
			(Candidate){sieve_size_mark(&descent->sieve, instance_size(instance, type)),
						density_of(descent, type), type};
	}
}

static void fill_room(Descent *descent, int32_t from, int64_t value);

/* Tries each number of one candidate, the highest first. */
static void
try_candidate(Descent *descent, int32_t place, int64_t value)
{
	const Instance *instance = descent->knapsack->instance;
	int32_t type = descent->candidates[place].type;
	const Tick *size = instance_size(instance, type);
	int32_t *count = &descent->counts[type];

	*count = (int32_t) demand_copies(descent->dims, size, descent->room,
									 descent->knapsack->supply[type]);
	demand_add(descent->dims, descent->room, size, -*count);
	for (; *count > 0 && descent->work_left > 0; (*count)--)
	{
		fill_room(descent, place + 1, value + *count * descent->knapsack->values[type]);
		demand_add(descent->dims, descent->room, size, 1);
	}
	demand_add(descent->dims, descent->room, size, *count);
	*count = 0;
}

static void
fill_room(Descent *descent, int32_t from, int64_t value)
{
	double bulk = demand_worth(descent->dims, descent->room, descent->prices) + BULK_MARGIN;
	uint64_t room_mark = sieve_room_mark(&descent->sieve, descent->room);
	int32_t place = from;

	if (value > descent->best)
	{
		descent->best = value;
		memcpy(descent->best_counts, descent->counts,
			   sizeof(int32_t) * (size_t) descent->knapsack->instance->item_types);
	}
	for (; bulk * descent->candidates[place].density > (double) (descent->best - value); place++)
		if (sieve_verdict(descent->sieve.guards, descent->candidates[place].mark, room_mark) < 0)
		{
			if (descent->work_left <= 0)
				break;
			descent->work_left -= 2 * (int64_t) descent->dims;
			try_candidate(descent, place, value);
		}
	descent->work_left -= 25 + 4 * descent->dims + place - from;
}

/* Returns what no filling exceeds. */
static int64_t
search_each_candidate(Descent *descent, Budget *budget)
{
	const Knapsack *knapsack = descent->knapsack;
	int64_t best = knapsack->threshold;
	double unsearched = 0;

	for (int32_t place = 0; place < descent->candidate_count; place++)
	{
		/* Fillings far below the best would only clutter the program. */
		int64_t worth_reporting = best - (best - knapsack->threshold) / 2;

		descent->best = worth_reporting;
		descent->work_left = knapsack->patience;
		try_candidate(descent, place, 0);
		budget_spend(budget, knapsack->patience - descent->work_left);
		if (descent->work_left <= 0)
			unsearched = fmax(unsearched, descent->candidates[place].density * (1 + BULK_MARGIN));
		if (descent->best > worth_reporting)
			knapsack->report(descent->best_counts, knapsack->context);
		best = descent->best > best ? descent->best : best;
	}
	return unsearched > (double) best ? (int64_t) fmin(unsearched, 0x1p62) + 1 : best;
}

int64_t
knapsack_solve(const Knapsack *knapsack, Budget *budget)
{
	const Instance *instance = knapsack->instance;
	Arena *scratch = arena_create();
	Arena *outer = arena_switch(scratch);
	Descent descent = {.knapsack = knapsack,
					   .dims = instance->spec.dims,
					   .counts = NEW_ZEROED(int32_t, instance->item_types),
					   .best_counts = NEW_ARRAY(int32_t, instance->item_types)};
	int64_t ceiling;

	blend_dimensions(&descent);
	sieve_init(&descent.sieve, &instance->spec, descent.prices);
	list_candidates(&descent);
	demand_copy(descent.dims, descent.room, instance->spec.capacity);
	budget_spend(budget, (int64_t) instance->item_types * (descent.dims + 4) * BLENDING_ROUNDS);
	arena_switch(outer);

	ceiling = search_each_candidate(&descent, budget);
	arena_delete(scratch);
	return ceiling;
}
