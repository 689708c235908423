/*
 * test_vector.c
 *	  Offline vector packing: the bounds, the parts of "auto", and the scheme.
 */
#include <string.h>

#include "harness.h"
#include "packing/offline/reduction.h"
#include "packing/offline/schemes/schemes.h"
#include "packing/offline/vector/demand.h"
#include "packing/offline/vector/dive.h"
#include "packing/offline/vector/knapsack_table.h"
#include "packing/problems/problems.h"
#include "packing/util/sort.h"
#include "packs.h"

#define VECTOR_SHAPES 3 /* the first of draw_spec() */
#define MOST_TINY_ITEMS 10
#define MILLION INT64_C(1000000)

static Spec
spec_of_bins(int dims, Tick capacity)
{
	Spec spec = {.problem = &vector_problem, .dims = dims, .epsilon = 0.2};

	for (int axis = 0; axis < dims; axis++)
		spec.capacity[axis] = capacity;
	return spec;
}

static bool
subset_fits(const Spec *spec, const ItemList *items, int subset)
{
	for (int axis = 0; axis < spec->dims; axis++)
	{
		Tick load = 0;

		for (int32_t index = 0; index < items->count; index++)
			load += subset >> index & 1 ? items_at(items, index)->extent[axis] : 0;
		if (load > spec->capacity[axis])
			return false;
	}
	return true;
}

/* The optimum, by dynamic programming over all subsets. It shares no code with what it judges. */
static int
optimum_of(const Spec *spec, const ItemList *items)
{
	bool fits[1 << MOST_TINY_ITEMS] = {0};
	int fewest[1 << MOST_TINY_ITEMS] = {0};

	for (int set = 1; set < 1 << items->count; set++)
	{
		fits[set] = subset_fits(spec, items, set);
		fewest[set] = MOST_TINY_ITEMS;
		for (int bin = set; bin > 0; bin = (bin - 1) & set)
			if (fits[bin] && fewest[set ^ bin] + 1 < fewest[set])
				fewest[set] = fewest[set ^ bin] + 1;
	}
	return fewest[(1 << items->count) - 1];
}

/* Runs only the LP's dive, which "auto" never reaches on so few items. */
static Search
dive_alone(const Spec *spec, const ItemList *items)
{
	Reduction reduction;
	Search search = {.instance = &reduction.instance, .budget = {.left = 10 * MILLION}};

	reduction_build(&reduction, spec, items, (ReductionRules){.turns = TURNS_ANY});
	search.best = layout_create(search.instance);
	search.best.cost = MOST_TINY_ITEMS + 1;
	if (reduction.instance.items > 0)
		dive_search(&search, MOST_TINY_ITEMS, search.budget.left);
	search.instance = NULL;
	return search;
}

static void
tiny_instances_agree_with_exhaustive_search(void)
{
	Random random = {1};
	int bound_meets = 0;
	int lp_meets = 0;

	for (int trial = 0; trial < 600; trial++)
	{
		Spec spec = draw_spec(&random, trial % VECTOR_SHAPES);
		ItemList items =
			draw_items(&random, &spec, (SizeKind) (trial % SIZE_KINDS),
					   2 + (int32_t) random_below(&random, MOST_TINY_ITEMS - 1), 1 + trial % 5 / 2);
		int optimum = optimum_of(&spec, &items);
		Tick bound = offline_lower_bound(&spec, &items);
		Search dive = dive_alone(&spec, &items);
		OfflineResult result = pack_checked(&spec, &items, MILLION);

		EXPECT(bound <= optimum && dive.lower_bound <= optimum, "trial %d", trial);
		EXPECT(dive.best.cost >= optimum, "trial %d", trial);
		EXPECT(result.cost == optimum && result.lower_bound == optimum, "trial %d", trial);
		spec.scheme = &bansal_elias_khan_scheme;
		EXPECT(pack_checked(&spec, &items, 0).lower_bound <= optimum, "trial %d", trial);
		bound_meets += bound == optimum;
		lp_meets += dive.lower_bound == optimum;
	}
	EXPECT(bound_meets > 450 && lp_meets > 580, "%d and %d", bound_meets, lp_meets);
}

static void
bounds_see_more_than_volume(void)
{
	Spec line = spec_of_bins(1, 100);
	Spec space = spec_of_bins(3, 100);
	ItemList items;

	items_init(&items, &line);
	append_copies(&line, (Tick[]){34}, 21, &items);
	EXPECT(offline_lower_bound(&line, &items) == 11, "two to a bin");

	items.count = 0;
	append_copies(&line, (Tick[]){96}, 100, &items);
	append_copies(&line, (Tick[]){5}, 101, &items);
	EXPECT(offline_lower_bound(&line, &items) == 106, "the small ones fit no gap");

	items_init(&items, &space);
	append_copies(&space, (Tick[]){70, 40, 0}, 5, &items);
	append_copies(&space, (Tick[]){0, 70, 40}, 5, &items);
	append_copies(&space, (Tick[]){40, 0, 70}, 5, &items);
	EXPECT(offline_lower_bound(&space, &items) == 15, "each pair clashes in another dimension");
}

/* Cuts each dimension of a full bin at random, into parts of at least "least". */
static void
cut_bin(const Spec *spec, int32_t pieces, Tick least, Random *random, ItemList *items)
{
	SortEntry *cuts = NEW_ARRAY(SortEntry, pieces + 1);
	int32_t first = items->count;

	for (int32_t piece = 0; piece < pieces; piece++)
		(void) items_append(items);
	for (int axis = 0; axis < spec->dims; axis++)
	{
		Tick spare = spec->capacity[axis] - least * pieces;

		for (int32_t cut = 0; cut <= pieces; cut++)
			cuts[cut].key = (uint64_t) (cut < 2 ? cut * spare : random_below(random, spare + 1));
		sort_entries(cuts, pieces + 1);
		for (int32_t piece = 0; piece < pieces; piece++)
			items_at(items, first + piece)->extent[axis] =
				least + (Tick) (cuts[piece + 1].key - cuts[piece].key);
	}
	host_free(cuts);
}

static ItemList
cut_bins(const Spec *spec, int bins, int32_t pieces, Tick least, Random *random)
{
	ItemList items;

	items_init(&items, spec);
	for (int bin = 0; bin < bins; bin++)
		cut_bin(spec, pieces, least, random, &items);
	return items;
}

static void
the_search_finds_exact_fits(void)
{
	Random random = {2};

	for (int trial = 0; trial < 6; trial++)
	{
		Spec spec = trial % 2 == 0 ? spec_of_bins(1, 600) : spec_of_bins(2, 24);
		ItemList items = cut_bins(&spec, 50, 3, spec.capacity[0] / 4, &random);

		EXPECT(pack_checked(&spec, &items, 0).cost > 50, "trial %d is too easy", trial);
		EXPECT(pack_checked(&spec, &items, 100 * MILLION).cost == 50, "trial %d", trial);
	}
}

/* Six bins in nine hold 51 + 26 + 23, and the others twice 27 + 23. First fit needs eleven. */
static void
the_lp_packs_repeated_sizes_best(void)
{
	Spec spec = spec_of_bins(1, 100);
	ItemList items;
	OfflineResult result;

	items_init(&items, &spec);
	append_copies(&spec, (Tick[]){51}, 6000, &items);
	append_copies(&spec, (Tick[]){27}, 6000, &items);
	append_copies(&spec, (Tick[]){26}, 6000, &items);
	append_copies(&spec, (Tick[]){23}, 12000, &items);
	EXPECT(pack_checked(&spec, &items, 0).cost == 11000, "first-fit decreasing");
	result = pack_checked(&spec, &items, 5 * MILLION);
	EXPECT(result.cost == 9000 && strcmp(result.algorithm, "configuration_lp") == 0, "%d bins",
		   (int) result.cost);
}

static void
large_layouts_improve_window_by_window(void)
{
	Random random = {3};

	for (int dims = 1; dims <= 3; dims++)
	{
		Spec spec = spec_of_bins(dims, 100000);
		ItemList items = cut_bins(&spec, 2000, 4, 15000, &random);
		Tick greedy = pack_checked(&spec, &items, 0).cost;
		Tick searched = pack_checked(&spec, &items, 20 * MILLION).cost;

		EXPECT(greedy < 2200 && searched < greedy, "%d dimensions: %d, then %d", dims, (int) greedy,
			   (int) searched);
	}
}

/* With this many sizes the greedy pass takes samples, and a bin stays open between them. */
static void
a_common_size_among_many_rare_ones(void)
{
	Random random = {4};
	Spec spec = spec_of_bins(2, 1000000);
	ItemList items = cut_bins(&spec, 1000, 5, 0, &random);
	OfflineResult result;

	append_copies(&spec, (Tick[]){100000, 100000}, 30000, &items);
	result = pack_checked(&spec, &items, 0);
	EXPECT(result.lower_bound == 4000 && result.cost < 4120, "%d bins", (int) result.cost);
}

/* Taking the largest first would use up memory in some bins, and processors in the others. */
static void
the_greedy_pass_mixes_directions(void)
{
	Spec spec = spec_of_bins(2, 120);
	ItemList items;

	items_init(&items, &spec);
	append_copies(&spec, (Tick[]){10, 30}, 1000, &items);
	append_copies(&spec, (Tick[]){10, 6}, 5000, &items);
	EXPECT(pack_checked(&spec, &items, 0).cost <= 505, "the optimum is 500");
}

static void
awkward_sizes_are_packed(void)
{
	Random random = {5};

	for (int trial = 0; trial < 4 * VECTOR_SHAPES * SIZE_KINDS; trial++)
	{
		Spec spec = draw_spec(&random, trial % VECTOR_SHAPES);
		bool many = trial % 7 == 0;
		ItemList items = draw_items(&random, &spec, (SizeKind) (trial % SIZE_KINDS),
									many ? 5000 : 30 + trial, trial % 5 == 0 ? 400 : 1 + trial % 5);
		OfflineResult searched = pack_checked(&spec, &items, 3 * MILLION);

		spec.scheme = &bansal_elias_khan_scheme;
		spec.epsilon = 0.5;
		if (trial < VECTOR_SHAPES * SIZE_KINDS && !many)
			EXPECT(pack_checked(&spec, &items, 0).lower_bound <= searched.cost, "trial %d", trial);
		items_free(&items);
	}
}

static void
the_scheme_meets_its_ratio_on_cut_bins(void)
{
	static const struct
	{
		int dims;
		int32_t pieces;
		Tick least;
	} cases[] = {{1, 2, 0},		 {1, 3, 250000}, {1, 5, 0},	 {1, 40, 0}, {2, 2, 0},
				 {2, 3, 250000}, {3, 3, 0},		 {10, 6, 0}, {64, 6, 0}};
	Random random = {6};

	for (int i = 0; i < (int) (sizeof(cases) / sizeof(cases[0])); i++)
	{
		Spec spec = spec_of_bins(cases[i].dims, 1000000);
		ItemList items = cut_bins(&spec, 1000, cases[i].pieces, cases[i].least, &random);
		double ratio;

		spec.scheme = &bansal_elias_khan_scheme;
		ratio = (double) pack_checked(&spec, &items, 0).cost / 1000;
		EXPECT(ratio <= vector_problem.gamma(&spec) + spec.epsilon, "case %d: %f", i, ratio);
	}
}

/* Each pair fills a bin exactly. The greedy pass's samples would separate the partners. */
static void
large_vectors_find_their_partners(void)
{
	Spec spec = spec_of_bins(3, 1000);
	Random random = {9};
	ItemList items;
	Tick cost;

	items_init(&items, &spec);
	for (int pair = 0; pair < 6000; pair++)
	{
		Tick size[3];

		for (int axis = 0; axis < 3; axis++)
			size[axis] = 1 + random_below(&random, 999);
		append_copies(&spec, size, 1, &items);
		append_copies(&spec, (Tick[]){1000 - size[0], 1000 - size[1], 1000 - size[2]}, 1, &items);
	}
	cost = pack_checked(&spec, &items, 1).cost;
	EXPECT(cost <= 6120, "%d bins", (int) cost);
}

static void
check_configuration(const int32_t *counts, void *context)
{
	const Knapsack *knapsack = context;
	Tick load[2] = {0};

	for (int32_t item_type = 0; item_type < knapsack->instance->item_types; item_type++)
	{
		EXPECT(counts[item_type] <= knapsack->supply[item_type], "beyond the supply");
		demand_add(2, load, instance_size(knapsack->instance, item_type), counts[item_type]);
	}
	EXPECT(demand_fits(2, load, knapsack->instance->spec.capacity), "it does not fit");
}

static void
the_knapsack_table_agrees_with_branch_and_bound(void)
{
	Random random = {8};

	for (int round = 0; round < 300; round++)
	{
		Tick sizes[12];
		int64_t *values = NEW_ARRAY(int64_t, 6);
		int32_t *supply = NEW_ARRAY(int32_t, 6);
		Instance instance = {.spec = {.problem = &vector_problem, .dims = 2, .capacity = {20, 31}},
							 .item_types = 6,
							 .sizes = sizes};
		Knapsack knapsack = {&instance,			  values,	supply, 1, 100000000,
							 check_configuration, &knapsack};
		Budget budget = {.left = INT64_MAX};

		for (size_t item_type = 0; item_type < 6; item_type++)
		{
			sizes[2 * item_type] = random_below(&random, 12);
			sizes[2 * item_type + 1] = 1 + random_below(&random, 15);
			values[item_type] = random_below(&random, 1000);
			supply[item_type] = 1 + (int32_t) random_below(&random, 7);
		}
		EXPECT(knapsack_table_pays(&knapsack), "round %d", round);
		EXPECT(knapsack_table_solve(&knapsack, &budget) == knapsack_solve(&knapsack, &budget),
			   "round %d", round);
	}
}

/* Some VMs take almost all memory, and the others are many to a host. */
static void
mixes_of_vms_are_packed_with_proof(void)
{
	Spec spec = {.problem = &vector_problem, .dims = 2, .capacity = {64, 256}};
	Random random = {9};

	for (int round = 0; round < 8; round++)
	{
		ItemList items;
		OfflineResult result;

		items_init(&items, &spec);
		append_copies(&spec, (Tick[]){16, 256 - 3 * round}, 100, &items);
		for (int size = 0; size < 15; size++)
		{
			Tick cores = 1 + random_below(&random, size < 8 ? 6 : 32);

			append_copies(&spec, (Tick[]){cores, cores * (1 + random_below(&random, 7))}, 100,
						  &items);
		}
		result = pack_checked(&spec, &items, 20000000);
		EXPECT(result.cost <= result.lower_bound + 1, "round %d", round);
	}
}

int
main(void)
{
	RUN(tiny_instances_agree_with_exhaustive_search);
	RUN(bounds_see_more_than_volume);
	RUN(the_search_finds_exact_fits);
	RUN(the_lp_packs_repeated_sizes_best);
	RUN(large_layouts_improve_window_by_window);
	RUN(a_common_size_among_many_rare_ones);
	RUN(the_greedy_pass_mixes_directions);
	RUN(awkward_sizes_are_packed);
	RUN(the_scheme_meets_its_ratio_on_cut_bins);
	RUN(large_vectors_find_their_partners);
	RUN(the_knapsack_table_agrees_with_branch_and_bound);
	RUN(mixes_of_vms_are_packed_with_proof);
	return tests_done();
}
