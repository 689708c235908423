/*
 * boxes.c
 *	  What "auto" runs for a strip in three dimensions or more.
 *
 * A greedy pass in layers (layers.c) gives the first layout. Then each round
 * (rounds.c) does up to three things. It searches all the boxes on maximal spaces
 * (space_search.c), makes another pass in layers with random choices, and searches
 * only the highest boxes. A handful of boxes also get an exact search (exact.c).
 */
#include "packing/offline/strip/boxes.h"

#include "packing/offline/strip/exact.h"
#include "packing/offline/strip/layers.h"
#include "packing/offline/strip/space_search.h"
#include "packing/offline/strip/rounds.h"

/* A fill takes time quadratic in the boxes, so beyond this the usual budget pays for none. */
#define MAX_SPACE_SEARCH_ITEMS 4000

/* Up to this many, the top is most of the layout, so only all of it is searched. A round figure. */
#define FEW_ITEMS 24

/*
 * The work of a round's step, for up to so many items. More searches each start longer,
 * and makes fewer starts. Halving or doubling it changed lengths by at most 0.8%.
 */
#define STEP_WORK_FOR_EACH_ITEM 600
#define MAX_FUNDED_ITEMS 100

/* One round of the maximal spaces search, on this many of the highest boxes. */
static void
search_top(Search *search, int32_t count, int64_t round)
{
	Arena *arena = arena_create();
	Arena *outer = arena_switch(arena);
	int32_t funded = count < MAX_FUNDED_ITEMS ? count : MAX_FUNDED_ITEMS;

	space_search_run(search, count, round_stride(search),
					 round_steps(round, count) * funded * STEP_WORK_FOR_EACH_ITEM);
	arena_switch(outer);
	arena_delete(arena);
}

void
strip_search_boxes(Search *search)
{
	int32_t items = search->instance->items;
	Layers layers = layers_start(search);

	for (int64_t round = 0; rounds_go_on(search); round++)
	{
		if (items <= MAX_SPACE_SEARCH_ITEMS)
			search_top(search, items, round);
		if (items > FEW_ITEMS && rounds_go_on(search))
			layers_try_again(&layers, round_steps(round, 2));
		if (items > FEW_ITEMS && items <= MAX_SPACE_SEARCH_ITEMS && rounds_go_on(search))
			search_top(search, round_top_count(search), round);
		strip_exact_run(search, round);
	}
}
