/*
 * configuration_lp.c
 *	  Chooses how often to use each layout of a bin, with all of them in view.
 *
 * A greedy pass uses up the sizes that combine well and is left with those that
 * do not. A local search can mend that in some bins, but not in thousands.
 */
#include "packing/offline/bin/configuration_lp.h"

#include "packing/offline/rounding/pattern_lp.h"

/* Rounding the LP wastes part of a bin for each size, which only repeats make up for. */
#define LEAST_REPEATS 8
#define LEAST_BINS 32

#define ITEM_WORK 100

bool
configuration_lp_may_pay(const Search *search)
{
	const Instance *instance = search->instance;

	return instance->weights == NULL && instance->item_types <= MAX_SIZE_CLASSES &&
		   instance->items >= LEAST_REPEATS * instance->item_types &&
		   search->best.cost >= LEAST_BINS;
}

bool
configuration_lp_try(Search *search, int64_t work)
{
	const Instance *instance = search->instance;
	Arena *scratch = arena_create();
	Arena *outer = arena_switch(scratch);
	Layout layout = layout_create(instance);
	Pieces pieces = pieces_of_instance(instance, &layout);
	PatternLp *program = pattern_lp_solve(&pieces, selection_of_all(&pieces), work, NULL, NULL);
	int64_t left = program->search.budget.left;

	pattern_lp_round(program);
	(void) search_offer(search, &layout, "configuration_lp");
	budget_spend(&search->budget, work - left + (int64_t) ITEM_WORK * instance->items);
	arena_switch(outer);
	arena_delete(scratch);
	return left <= 0;
}
