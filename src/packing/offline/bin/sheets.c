/*
 * sheets.c
 *	  Packs rectangles into one bin less by the strips' skyline search.
 *
 * Where the bins must be nearly full, edges have to meet exactly. The skyline search
 * (strip/skyline_search.c) looks for just such fits.
 * To let it fill several bins, they stand
 * side by side in one strip, with a wall between each two: a segment of the floor that
 * is one unit wide and as high as a bin.
 */
#include "packing/offline/bin/sheets.h"

#include "packing/offline/strip/rounds.h"
#include "packing/offline/strip/skyline_search.h"

/*
 * With more bins, or fewer rectangles in each, the work is better left to ruin and
 * recreate: limits of 30 and 3 saved no more bins on the public set, and took longer.
 */
#define MAX_SHEETS 8
#define LEAST_RECTANGLES_ON_A_SHEET 5

/* As for strips. Three times as much, and so fewer restarts, did no better on cut sheets. */
#define STEP_WORK_FOR_EACH_ITEM 200

/* The skyline knows nothing of weights, so they must be too light to matter. */
static bool
weights_are_idle(const Instance *instance)
{
	Tick weight = 0;

	for (int32_t type = 0; type < instance->item_types; type++)
		weight += instance_weight(instance, type) * instance_count(instance, type);
	return weight <= instance->spec.max_weight;
}

bool
sheets_apply(const Search *search)
{
	const Instance *instance = search->instance;
	Tick sheets = search->best.cost - 1;

	return instance->spec.dims == 2 && instance->items <= MAX_SKYLINE_SEARCH_ITEMS &&
		   sheets <= MAX_SHEETS && instance->items >= LEAST_RECTANGLES_ON_A_SHEET * sheets &&
		   instance->groups == NULL && weights_are_idle(instance);
}

/* All the items, over a floor of so many bins. */
static TopItems
items_over_sheets(const Instance *instance, int32_t sheets, Tick width, Tick height)
{
	TopItems top_items = top_items_all(instance);

	top_items.segments = 2 * sheets - 1;
	top_items.floor = NEW_ARRAY(Segment, top_items.segments);
	for (int32_t at = 0; at < top_items.segments; at++)
		top_items.floor[at] =
			(Segment){.x = at / 2 * (width + 1) + at % 2 * width, .y = at % 2 * height};
	return top_items;
}

/* Bins are numbered as they come up, so one that stayed empty leaves no gap. */
static void
write_sheets(const SkylineSearch *state, int32_t sheets, Tick width)
{
	const SkylineFill *fill = &state->fill;
	Layout *best = &state->search->best;
	int32_t *numbers = NEW_ZEROED(int32_t, sheets); /* from 1 */

	best->cost = 0;
	for (int32_t i = 0; i < fill->items; i++)
	{
		const PlacedRectangle *placed = &fill->placements[i];
		const Rectangle *rectangle = &fill->order->at[placed->position];
		Tick origin[2] = {placed->origin[0] % (width + 1), placed->origin[1]};
		int32_t *number = &numbers[placed->origin[0] / (width + 1)];

		if (*number == 0)
			*number = (int32_t) ++best->cost;
		best->bin[rectangle->item] = *number - 1;
		layout_place_rectangle(best, (size_t) rectangle->item, origin[state->sideways],
							   origin[!state->sideways], rectangle->turn);
	}
	state->search->algorithm = "skyline_search";
}

void
sheets_run(Search *search, int64_t round)
{
	const Instance *instance = search->instance;
	int32_t sheets = (int32_t) search->best.cost - 1;
	bool sideways = round % 2 == 1;
	Tick width = instance->spec.capacity[sideways];
	Tick height = instance->spec.capacity[!sideways];
	int64_t work = round_steps(round, instance->items) * instance->items * STEP_WORK_FOR_EACH_ITEM;
	Arena *arena = arena_create();
	Arena *outer = arena_switch(arena);
	SkylineSearch state =
		skyline_search_create(search, items_over_sheets(instance, sheets, width, height), sideways);

	state.fill.width = sheets * (width + 1) - 1;
	state.fill.height_limit = height;
	if (skyline_search_fit_all(&state, &work))
		write_sheets(&state, sheets, width);
	arena_switch(outer);
	arena_delete(arena);
}
