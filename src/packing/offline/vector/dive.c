/*
 * dive.c
 *	  Makes layouts from the configuration LP, by diving.
 *
 * The LP's solution has fractions of bins. A dive fixes part of it and solves the
 * LP again for the remaining items, until none is left. Each step opens the whole
 * bins of the solution, and one more for the column with the largest fraction. It
 * also packs the remaining items heuristically, so every step gives a full layout.
 *
 * When the LP shows that a branch cannot beat the best layout, the dive backs up
 * and takes the column with the next largest fraction. Only a few such choices are
 * allowed on a path: the limited discrepancy search of Sadykov, Vanderbeck, Pessoa,
 * Tahiri and Uchoa.
 */
#include "packing/offline/vector/dive.h"

#include <string.h>

#include "packing/offline/vector/configuration_lp.h"
#include "packing/offline/vector/demand.h"
#include "packing/offline/vector/exchange.h"
#include "packing/offline/vector/greedy.h"
#include "packing/offline/vector/partial.h"

/* The work before the first rounding: about 2 ms. A round figure. */
#define FIRST_SLICE 2000000

/*
 * How often one path may pass over the best column. The number of paths grows
 * steeply with it. A round figure.
 */
#define DISCREPANCIES 3

/* In a step, the exchange search gets half the work that the LP took, up to this round figure. */
#define MAX_EXCHANGE_WORK 5000000

/*
 * The LP is rebuilt once only this share of its rows has items. That costs a solve
 * from scratch, and makes the later ones faster. A round figure.
 */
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

/*
 * Packs the remaining items into new bins, by the greedy pass and the exchange
 * search, and offers the whole layout. Returns how many size classes remain.
 */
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
		Window window = {(int32_t) added.cost, rest.items, instance_item_types(&rest), added.bin,
						 NULL};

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

/* The columns with the largest fractions, the largest first; -1 where there are no more. */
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

/* Goes on with a new LP, without the rows and columns that are used up. */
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

/* One step of the dive. The LP has been solved for the remaining items, which took "lp_work". */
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
 * Solves the LP for all items, and says whether a dive could beat the best layout.
 *
 * The LP can take long to gain its last fraction of a bin. So it is solved in
 * slices of work that double, and the solution so far is rounded after each, in
 * case the budget ends first.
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
