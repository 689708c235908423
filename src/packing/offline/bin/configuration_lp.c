/*
 * configuration_lp.c
 *	  Packs many boxes of a few sizes by the configuration LP.
 *
 * A greedy pass uses up the sizes that combine well, and is left with those that do
 * not. A local search can mend that in some bins, but not in thousands. The LP sees
 * all sizes at once: it has a variable for each way to fill one bin (a configuration),
 * and finds how often to use each. rounding/pattern_lp.c solves it by column
 * generation, rounds down, and packs the rest greedily. This file only decides when to
 * try it, and charges the work.
 */
#include "packing/offline/bin/configuration_lp.h"

#include "packing/offline/rounding/pattern_lp.h"

/*
 * Rounding the LP wastes part of a bin for each item type, which only many repeats and
 * many bins make up for. Lower limits would spend work on instances where it loses.
 * Round figures.
 */
#define LEAST_REPEATS 8
#define LEAST_BINS 32

/* Work to charge for writing an item's place. */
#define ITEM_WORK 100

bool
configuration_lp_may_pay(const Search *search)
{
	const Instance *instance = search->instance;

	return instance->weights == NULL && instance->turns == NULL && instance->groups == NULL &&
		   instance->item_types <= MAX_SIZE_CLASSES &&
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
