/*
 * exact.c
 *	  Finds the shortest strip for a handful of boxes, by branch and bound.
 *
 * The strip is cut one tick below the best length, and fill/one_bin.c decides whether
 * the boxes fit that bin. The limit on its nodes grows from round to round, so it takes
 * turns with the local searches.
 */
#include "packing/offline/strip/exact.h"

#include "packing/offline/fill/gravity.h"
#include "packing/offline/fill/one_bin.h"
#include "packing/offline/strip/rounds.h"

/*
 * With more items it finds less, and takes work from the local searches. At 9 and 11 items it
 * shortens 3-D strips by 1.4% and lengthens 2-D ones by 0.2%; at 14 it gains less.
 */
#define MAX_ITEMS_TO_PROVE 12

/* For each step of a round. More proves sooner, and delays the local searches. A round figure. */
#define NODES_FOR_EACH_STEP 64

static Verdict
decide_shorter(Search *search, int64_t nodes)
{
	Instance bin = *search->instance;
	ItemShapes items[MAX_ITEMS_TO_PROVE];
	int last = bin.spec.dims - 1;
	Verdict verdict;

	bin.spec.capacity[last] = search->best.cost - 1;
	for (int32_t item = 0; item < bin.items; item++)
		item_shapes_find(&items[item], &bin, instance_type_of(&bin, item));
	verdict = one_bin_decide(&bin.spec, items, (1U << bin.items) - 1, nodes, &search->best,
							 &search->budget);
	if (verdict != VERDICT_FITS)
		return verdict;
	search->best.cost = 0;
	for (int32_t item = 0; item < bin.items; item++)
		search->best.cost = tick_max(search->best.cost, layout_top(&bin, &search->best, item));
	gravity_settle(search->instance, &search->best, NULL);
	search->algorithm = "branch_and_bound";
	return verdict;
}

void
strip_exact_run(Search *search, int64_t round)
{
	int32_t items = search->instance->items;
	Verdict verdict = VERDICT_FITS;

	/* It starts afresh each time, so it runs only in rounds that are longer than all before. */
	if (items > MAX_ITEMS_TO_PROVE || (round & (round + 1)) != 0)
		return;
	while (verdict == VERDICT_FITS && search_goes_on(search))
		verdict = decide_shorter(search, NODES_FOR_EACH_STEP * round_steps(2 * round, items));
	if (verdict == VERDICT_NEVER)
		search->lower_bound = search->best.cost;
}
