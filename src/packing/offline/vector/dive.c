/*
 * dive.c
 *	  Rounds the configuration LP step by step, solving it again after each.
 *
 * A step opens the whole bins of the solution, and one more for a column that
 * lacks little of a whole one. The local search then tries its luck on the items
 * that are left. When the LP shows that the best layout can no longer be beaten,
 * the dive backs up and takes another column: the limited discrepancy search of
 * Sadykov, Vanderbeck, Pessoa, Tahiri and Uchoa.
 */
#include "packing/offline/vector/dive.h"

#include <string.h>

#include "packing/offline/vector/configuration_lp.h"
#include "packing/offline/vector/demand.h"
#include "packing/offline/vector/exchange.h"
#include "packing/offline/vector/greedy.h"
#include "packing/offline/vector/partial.h"

#define FIRST_SLICE 2000000

/* How often a dive may pass over the column that it would rather take. */
#define DISCREPANCIES 3

/* The local search gets half the work that the step's LP took, up to this. */
#define MAX_EXCHANGE_WORK 5000000

/* A new LP pays once no more than this share of the rows is in use. */
#define SHRINKAGE 0.7

typedef struct Dive
{
	Search *search;
	int64_t stop; /* when the budget is down to this */
	VectorClasses classes;
	ConfigurationLp program;
	Layout layout;
	double axis_weights[MAX_DIMS];
} Dive;

static bool
dive_goes_on(const Dive *dive)
{
	return search_goes_on(dive->search) && dive->search->budget.left > dive->stop;
}

/* Packs the rest in bins of its own, and offers the whole. Returns the types of the rest. */
static int32_t
finish_layout(Dive *dive, int64_t work_for_a_bin)
{
	Search *search = dive->search;
	Arena *scratch = arena_create();
	Arena *outer = arena_switch(scratch);
	VectorClasses classes = vector_classes_remaining(&dive->classes);
	Instance rest = classes.rounded;
	Layout added = layout_create(&rest);
	Layout whole = dive->layout;

	if (rest.items > 0)
		(void) greedy_pack(&rest, NULL, &added);
	budget_spend(&search->budget, 2000 + (int64_t) rest.items * (rest.spec.dims > 1 ? 500 : 40));
	if (added.cost <= MAX_WINDOW_BINS && rest.items <= MAX_WINDOW_ITEMS)
	{
		ExchangeSettings settings = {&rest, dive->axis_weights, search->lower_bound - whole.cost,
									 work_for_a_bin, 0};
		Window window = {(int32_t) added.cost, rest.items, instance_item_types(&rest), added.bin};

		exchange_run(&settings, &window, &search->random, &search->budget);
		added.cost = window.bins;
	}
	for (int32_t item = 0; item < rest.items; item++)
		whole.bin[classes.member[item]] = (int32_t) whole.cost + added.bin[item];
	whole.cost += added.cost;
	(void) search_offer(search, &whole, "configuration_lp");
	arena_switch(outer);
	arena_delete(scratch);
	return rest.item_types;
}

/* Solves the LP for what is left, and says whether the best layout might still be beaten. */
static bool
solve_rest(Dive *dive, int64_t work)
{
	Search *search = dive->search;
	ConfigurationLp *program = &dive->program;

	program->lower_bound = search->lower_bound - dive->layout.cost;
	program->cutoff = search->best.cost - dive->layout.cost;
	return configuration_lp_solve(program, 0, work, &search->budget) && search->budget.left > 0 &&
		   configuration_lp_value(program) < program->cutoff;
}

/* The columns that lack least of one more bin, best first; -1 where there are no more. */
static void
choose_columns(const Dive *dive, int32_t *chosen, int count)
{
	double fractions[DISCREPANCIES + 1] = {0};

	for (int place = 0; place < count; place++)
		chosen[place] = -1;
	for (int32_t column = 0; column < lp_columns(dive->program.lp); column++)
	{
		double fraction = configuration_lp_fraction(&dive->program, column);
		int place = count - 1;

		if (fraction <= fractions[place])
			continue;
		for (; place > 0 && fraction > fractions[place - 1]; place--)
		{
			fractions[place] = fractions[place - 1];
			chosen[place] = chosen[place - 1];
		}
		fractions[place] = fraction;
		chosen[place] = column;
	}
}

static void descend(Dive *dive, int discrepancies, int64_t lp_work);

static void
solve_and_descend(Dive *dive, int discrepancies)
{
	int64_t before = dive->search->budget.left;

	if (solve_rest(dive, before - dive->stop))
		descend(dive, discrepancies, before - dive->search->budget.left);
}

/* Goes on with a new LP, which is rid of the rows and columns that are used up. */
static void
descend_afresh(const Dive *dive, int discrepancies)
{
	Arena *scratch = arena_create();
	Arena *outer = arena_switch(scratch);
	Dive smaller = *dive;

	smaller.classes = vector_classes_remaining(&dive->classes);
	smaller.program = configuration_lp_create(&smaller.classes);
	configuration_lp_inherit(&smaller.program, &dive->program);
	solve_and_descend(&smaller, discrepancies);
	arena_switch(outer);
	arena_delete(scratch);
}

/* The LP is solved for what is left, which took so much work. */
static void
descend(Dive *dive, int discrepancies, int64_t lp_work)
{
	size_t bytes = sizeof(int32_t) * (size_t) dive->classes.rounded.item_types;
	int32_t chosen[DISCREPANCIES + 1];
	int32_t *left;
	int32_t rows;
	Tick cost;

	choose_columns(dive, chosen, discrepancies + 1);
	configuration_lp_round_down(&dive->program, &dive->layout);
	rows = finish_layout(dive, lp_work / 2 < MAX_EXCHANGE_WORK ? lp_work / 2 : MAX_EXCHANGE_WORK);
	if (rows == 0 || !dive_goes_on(dive))
		return;
	if (rows <= SHRINKAGE * dive->classes.rounded.item_types)
	{
		descend_afresh(dive, discrepancies);
		return;
	}
	left = memcpy(host_alloc(bytes), dive->classes.left, bytes);
	cost = dive->layout.cost;
	for (int place = 0; place <= discrepancies && chosen[place] >= 0 && dive_goes_on(dive); place++)
	{
		configuration_lp_open_bin(&dive->program, chosen[place], &dive->layout);
		if (dive->layout.cost > cost)
			solve_and_descend(dive, discrepancies - place);
		memcpy(dive->classes.left, left, bytes);
		dive->layout.cost = cost;
	}
	host_free(left);
}

/*
 * The LP can take long to gain its last fraction of a bin. So solve it in slices
 * that double, and round what there is after each, in case the budget ends first.
 */
static bool
solve_root(Dive *dive)
{
	Search *search = dive->search;
	const Instance *rounded = &dive->classes.rounded;

	for (int64_t slice = FIRST_SLICE + 20 * (int64_t) rounded->items; dive_goes_on(dive);
		 slice *= 2)
	{
		int64_t slice_ends = search->budget.left - slice;
		bool solved = solve_rest(dive, slice);

		if (dive->classes.exact)
			search->lower_bound = dive->program.lower_bound;
		if (search->budget.left > slice_ends)
			return solved;
		if (!solved)
			continue;
		configuration_lp_round_down(&dive->program, &dive->layout);
		budget_spend(&search->budget, 5 * (int64_t) rounded->items);
		(void) finish_layout(dive, FIRST_SLICE / 8);
		for (int32_t size_class = 0; size_class < rounded->item_types; size_class++)
			dive->classes.left[size_class] = instance_count(rounded, size_class);
		dive->layout.cost = 0;
	}
	return false;
}

void
dive_search(Search *search, int32_t rows, int64_t work)
{
	const Instance *instance = search->instance;
	Arena *scratch = arena_create();
	Arena *outer = arena_switch(scratch);
	Dive dive = {.search = search, .layout = layout_create(instance)};

	demand_axis_weights(instance, dive.axis_weights);
	partial_clear(instance, &dive.layout);
	dive.classes = vector_classes_create(instance, &dive.layout, 0, rows);
	budget_spend(&search->budget, (int64_t) instance->items * (dive.classes.exact ? 15 : 60));
	dive.stop = search->budget.left - work;
	dive.program = configuration_lp_create(&dive.classes);
	if (solve_root(&dive) && search_goes_on(search))
		descend(&dive, DISCREPANCIES, work - (search->budget.left - dive.stop));
	arena_switch(outer);
	arena_delete(scratch);
}
