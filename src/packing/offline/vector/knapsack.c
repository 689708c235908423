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
#include "packing/offline/vector/fit_filter.h"
#include "packing/util/sort.h"

/* Added to the bulk of a room: far more than all rounding can take from it. */
#define SURROGATE_MARGIN 1e-9

/* The bulk of a dimension never falls below this, so every type has some. */
#define MIN_AXIS_WEIGHT 1e-4

#define WEIGHTING_ROUNDS 24

typedef struct Candidate
{
	uint64_t key;
	double density; /* value over bulk */
	int32_t item_type;
} Candidate;

typedef struct KnapsackSearch
{
	const Knapsack *knapsack;
	int dims;
	double axis_weights[MAX_DIMS]; /* bulk for each tick; a bin has a bulk of 1 */
	FitFilter filter;
	Candidate *candidates; /* followed by one of no density */
	int32_t candidate_count;
	Tick room[MAX_DIMS];
	int32_t *counts;
	int32_t *best_counts;
	int64_t best;
	int64_t work_left;
} KnapsackSearch;

static double
density_of(const KnapsackSearch *search, int32_t item_type)
{
	const Knapsack *knapsack = search->knapsack;

	return (double) knapsack->values[item_type] /
		   surrogate_size(search->dims, instance_size(knapsack->instance, item_type),
						  search->axis_weights);
}

static int32_t
densest_item_type(const KnapsackSearch *search)
{
	int32_t densest = 0;
	double most = 0;

	for (int32_t item_type = 0; item_type < search->knapsack->instance->item_types; item_type++)
	{
		double density = density_of(search, item_type);

		densest = density > most ? item_type : densest;
		most = fmax(most, density);
	}
	return densest;
}

/* The densest type sets the bound, so shift bulk, in shrinking steps, to where it has demand. */
static void
choose_axis_weights(KnapsackSearch *search)
{
	const Instance *instance = search->knapsack->instance;
	const Tick *capacity = instance->spec.capacity;
	double *axis_weights = search->axis_weights;

	for (int axis = 0; axis < search->dims; axis++)
		axis_weights[axis] = 1 / ((double) capacity[axis] * search->dims);
	for (int round = 0; round < WEIGHTING_ROUNDS && search->dims > 1; round++)
	{
		const Tick *size = instance_size(instance, densest_item_type(search));
		double step = 2 / ((round + 2) * surrogate_size(search->dims, size, axis_weights));
		double surrogate;

		for (int axis = 0; axis < search->dims; axis++)
			axis_weights[axis] = fmax(
				axis_weights[axis] * (1 + step * (double) size[axis] / (double) capacity[axis]),
				MIN_AXIS_WEIGHT / (double) capacity[axis]);
		surrogate = surrogate_size(search->dims, capacity, axis_weights);
		for (int axis = 0; axis < search->dims; axis++)
			axis_weights[axis] /= surrogate;
	}
}

static void
list_candidates(KnapsackSearch *search)
{
	const Instance *instance = search->knapsack->instance;
	SortEntry *order = NEW_ARRAY(SortEntry, instance->item_types);
	int32_t count = 0;

	for (int32_t item_type = 0; item_type < instance->item_types; item_type++)
		if (search->knapsack->values[item_type] > 0)
			order[count++] =
				(SortEntry){~sort_key_of_double(density_of(search, item_type)), item_type};
	sort_entries(order, count);
	search->candidates = NEW_ZEROED(Candidate, count + 1);
	search->candidate_count = count;
	for (int32_t place = 0; place < count; place++)
	{
		int32_t item_type = order[place].index;

		search->candidates[place] =
			(Candidate){fit_filter_size_key(&search->filter, instance_size(instance, item_type)),
						density_of(search, item_type), item_type};
	}
}

static void fill_room(KnapsackSearch *search, int32_t from, int64_t value);

/* Tries each number of one candidate, the highest first. */
static void
try_candidate(KnapsackSearch *search, int32_t place, int64_t value)
{
	const Instance *instance = search->knapsack->instance;
	int32_t item_type = search->candidates[place].item_type;
	const Tick *size = instance_size(instance, item_type);
	int32_t *count = &search->counts[item_type];

	*count = (int32_t) demand_copies(search->dims, size, search->room,
									 search->knapsack->supply[item_type]);
	demand_add(search->dims, search->room, size, -*count);
	for (; *count > 0 && search->work_left > 0; (*count)--)
	{
		fill_room(search, place + 1, value + *count * search->knapsack->values[item_type]);
		demand_add(search->dims, search->room, size, 1);
	}
	demand_add(search->dims, search->room, size, *count);
	*count = 0;
}

static void
fill_room(KnapsackSearch *search, int32_t from, int64_t value)
{
	double surrogate =
		surrogate_size(search->dims, search->room, search->axis_weights) + SURROGATE_MARGIN;
	uint64_t room_key = fit_filter_room_key(&search->filter, search->room);
	int32_t place = from;

	if (value > search->best)
	{
		search->best = value;
		memcpy(search->best_counts, search->counts,
			   sizeof(int32_t) * (size_t) search->knapsack->instance->item_types);
	}
	for (; surrogate * search->candidates[place].density > (double) (search->best - value); place++)
		if (fit_filter_test(search->filter.guards, search->candidates[place].key, room_key) < 0)
		{
			if (search->work_left <= 0)
				break;
			search->work_left -= 2 * (int64_t) search->dims;
			try_candidate(search, place, value);
		}
	search->work_left -= 25 + 4 * search->dims + place - from;
}

/* Returns what no filling exceeds. */
static int64_t
search_each_candidate(KnapsackSearch *search, Budget *budget)
{
	const Knapsack *knapsack = search->knapsack;
	int64_t best = knapsack->threshold;
	double unsearched = 0;

	for (int32_t place = 0; place < search->candidate_count; place++)
	{
		/* Fillings far below the best would only clutter the program. */
		int64_t report_above = best - (best - knapsack->threshold) / 2;

		search->best = report_above;
		search->work_left = knapsack->work_limit;
		try_candidate(search, place, 0);
		budget_spend(budget, knapsack->work_limit - search->work_left);
		if (search->work_left <= 0)
			unsearched =
				fmax(unsearched, search->candidates[place].density * (1 + SURROGATE_MARGIN));
		if (search->best > report_above)
			knapsack->report(search->best_counts, knapsack->context);
		best = search->best > best ? search->best : best;
	}
	return unsearched > (double) best ? (int64_t) fmin(unsearched, 0x1p62) + 1 : best;
}

int64_t
knapsack_solve(const Knapsack *knapsack, Budget *budget)
{
	const Instance *instance = knapsack->instance;
	Arena *scratch = arena_create();
	Arena *outer = arena_switch(scratch);
	KnapsackSearch search = {.knapsack = knapsack,
							 .dims = instance->spec.dims,
							 .counts = NEW_ZEROED(int32_t, instance->item_types),
							 .best_counts = NEW_ARRAY(int32_t, instance->item_types)};
	int64_t upper_bound;

	choose_axis_weights(&search);
	fit_filter_init(&search.filter, &instance->spec, search.axis_weights);
	list_candidates(&search);
	demand_copy(search.dims, search.room, instance->spec.capacity);
	budget_spend(budget, (int64_t) instance->item_types * (search.dims + 4) * WEIGHTING_ROUNDS);
	arena_switch(outer);

	upper_bound = search_each_candidate(&search, budget);
	arena_delete(scratch);
	return upper_bound;
}
