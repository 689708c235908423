/*
 * boxes.c
 *	  Passes in layers, and local search: on all boxes if they are few, and on the top ones.
 */
#include "packing/offline/strip/boxes.h"

#include "packing/offline/strip/layers.h"
#include "packing/offline/strip/restack.h"
#include "packing/offline/strip/rounds.h"

/* Stacking takes time quadratic in the number of boxes. */
#define MAX_STACKED_ITEMS 4000

/* Up to this many, only searching all of them at once pays. */
#define FEW_ITEMS 24

#define STEP_WORK_FOR_EACH_ITEM 600
#define MAX_PAID_ITEMS 100

static void
restack(Search *search, int32_t count, int64_t round)
{
	Arena *arena = arena_create();
	Arena *outer = arena_switch(arena);
	int32_t weight = count < MAX_PAID_ITEMS ? count : MAX_PAID_ITEMS;

	strip_restack(search, count, round_ambition(search),
				  round_steps(round, count) * weight * STEP_WORK_FOR_EACH_ITEM);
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
		if (items <= MAX_STACKED_ITEMS)
			restack(search, items, round);
		if (items > FEW_ITEMS && rounds_go_on(search))
			layers_try_again(&layers, round_steps(round, 2));
		if (items > FEW_ITEMS && items <= MAX_STACKED_ITEMS && rounds_go_on(search))
			restack(search, round_lift(search), round);
	}
}
