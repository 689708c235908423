/*
 * knapsack.c
 *	  The multi-dimensional knapsack, by branch and bound after Gilmore and Gomory.
 *
 * Item types are sorted by density, which is value over surrogate size. A
 * depth-first search takes them in that order, each as often as it fits and then
 * less often. It cuts off a branch when the room's surrogate size, filled at the
 * next density, cannot beat the best value.
 *
 * There is one search for each item type, which must contain it and may add only
 * later ones. That spreads a limited amount of work evenly, and gives the LP many
 * columns at once.
 */
#include "packing/offline/vector/knapsack.h"

#include <math.h>

#include "packing/offline/vector/demand.h"
#include "packing/offline/vector/fit_filter.h"
#include "packing/util/sort.h"

/* Added to a room's surrogate size. It far exceeds any rounding error, so the bound stays true. */
#define SURROGATE_MARGIN 1e-9

/* No axis counts for less than this share of a bin, so no item has an infinite density. */
#define MIN_AXIS_WEIGHT 1e-4

/* More rounds tighten the bound, but each scans all item types. A round figure. */
#define WEIGHTING_ROUNDS 24

typedef struct Candidate
{
	uint64_t key;
	double density; /* value over surrogate size */
	int32_t item_type;
} Candidate;

typedef struct KnapsackSearch
{
	const Knapsack *knapsack;
	int dims;
	double axis_weights[MAX_DIMS]; /* a full bin has a surrogate size of 1 */
	FitFilter filter;
	Candidate *candidates; /* by falling density, and ending with one of density 0 */
	int32_t candidate_count;
	Tick room[MAX_DIMS];
	int32_t *counts;
	bool *group_in_bin; /* false for 0 */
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

/*
 * Any axis weights give a true bound, and those with the lowest top density give
 * the best. So each round shifts weight toward the axes on which the densest item
 * type is large, in steps that shrink.
 */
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

/* Tries each count of one candidate, the highest first. */
static void
try_candidate(KnapsackSearch *search, int32_t place, int64_t value)
{
	const Instance *instance = search->knapsack->instance;
	int32_t item_type = search->candidates[place].item_type;
	const Tick *size = instance_size(instance, item_type);
	int32_t *count = &search->counts[item_type];
	int32_t supply = search->knapsack->supply[item_type];
	int32_t group = instance_group(instance, item_type);

	if (search->group_in_bin[group])
		return;
	*count = (int32_t) demand_copies(search->dims, size, search->room,
									 group != 0 && supply > 1 ? 1 : supply);
	search->group_in_bin[group] = group != 0;
	demand_add(search->dims, search->room, size, -*count);
	for (; *count > 0 && search->work_left > 0; (*count)--)
	{
		fill_room(search, place + 1, value + *count * search->knapsack->values[item_type]);
		demand_add(search->dims, search->room, size, 1);
	}
	demand_add(search->dims, search->room, size, *count);
	*count = 0;
	search->group_in_bin[group] = false;
}

/* Extends a configuration of this value with the candidates from "from" on. */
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

/* Returns an upper bound on the value of any configuration. */
static int64_t
search_each_candidate(KnapsackSearch *search, Budget *budget)
{
	const Knapsack *knapsack = search->knapsack;
	int64_t best = knapsack->threshold;
	double unsearched = 0;

	for (int32_t place = 0; place < search->candidate_count; place++)
	{
		/* Configurations far below the best would only make the LP larger. */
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
							 .group_in_bin = NEW_ZEROED(bool, instance->group_count + 1),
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
