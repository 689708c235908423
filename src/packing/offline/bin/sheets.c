/*
 * sheets.c
 *	  Packs rectangles into a few given bins by the strips' skyline search.
 *
 * Where the bins must be nearly full, edges have to meet exactly. The skyline search
 * (strip/skyline_search.c) looks for just such fits.
 * To let it fill several bins, they stand
 * side by side in one strip, with a wall between each two: a segment of the floor that
 * is one unit wide and as high as the highest bin. A lower bin stands on a raised floor.
 */
#include "packing/offline/bin/sheets.h"

#include "packing/model/catalogue.h"
#include "packing/offline/strip/rounds.h"
#include "packing/offline/strip/skyline_search.h"

/* With fewer, the work is better left to ruin and recreate: 3 saved no more bins. */
#define LEAST_RECTANGLES_ON_A_SHEET 5

/* As for strips. Three times as much, and so fewer restarts, did no better on cut sheets. */
#define STEP_WORK_FOR_EACH_ITEM 200

/* The skyline knows nothing of weights, so they must be too light to matter. */
static bool
weights_are_idle(const Instance *instance, Tick max_weight)
{
	Tick weight = 0;

	for (int32_t type = 0; type < instance->item_types; type++)
		weight += instance_weight(instance, type) * instance_count(instance, type);
	return weight <= max_weight;
}

bool
sheets_apply(const Instance *instance, Tick count, Tick max_weight)
{
	return instance->spec.dims == 2 && instance->items <= MAX_SKYLINE_SEARCH_ITEMS &&
		   count <= MAX_SHEETS && instance->items >= LEAST_RECTANGLES_ON_A_SHEET * count &&
		   instance->groups == NULL && weights_are_idle(instance, max_weight);
}

/* Bin b is the floor's segment 2 * b. The segment after the last bin marks where that ends. */
static void
lay_floor(const Spec *spec, const Sheets *sheets, bool sideways, Segment *floor)
{
	Tick height = spec->capacity[!sideways];
	Tick x = 0;

	for (int32_t sheet = 0; sheet < sheets->count; sheet++)
	{
		const Tick *capacity = catalogue_type(spec, sheets->types[sheet]).capacity;

		*floor++ = (Segment){x, height - capacity[!sideways]};
		*floor++ = (Segment){x + capacity[sideways], height};
		x += capacity[sideways] + 1;
	}
}

/* Bins are numbered as they come up, so one that stayed empty leaves no gap. */
static void
write_sheets(const SkylineSearch *state, const Sheets *sheets)
{
	const SkylineFill *fill = &state->fill;
	Layout *best = &state->search->best;
	int32_t numbers[MAX_SHEETS] = {0}; /* from 1 */

	best->cost = best->bins = 0;
	for (const PlacedRectangle *placed = fill->placements; placed < fill->placements + fill->items;
		 placed++)
	{
		const Rectangle *rectangle = &fill->order->at[placed->position];
		const Segment *floor = fill->floor;
		int32_t sheet = 0;
		Tick origin[2];

		for (; placed->origin[0] > floor[1].x; floor += 2)
			sheet++;
		if (numbers[sheet] == 0)
		{
			if (best->bin_types != NULL)
				best->bin_types[best->bins] = sheets->types[sheet];
			best->cost +=
				catalogue_type(&state->search->instance->spec, sheets->types[sheet]).price;
			numbers[sheet] = ++best->bins;
		}
		best->bin[rectangle->item] = numbers[sheet] - 1;
		origin[state->sideways] = placed->origin[0] - floor->x;
		origin[!state->sideways] = placed->origin[1] - floor->y;
		layout_place_rectangle(best, (size_t) rectangle->item, origin[0], origin[1],
							   rectangle->turn);
	}
	state->search->algorithm = "skyline_search";
}

bool
sheets_fill(Search *search, const Sheets *sheets, int64_t round)
{
	const Instance *instance = search->instance;
	bool sideways = round % 2 == 1;
	int64_t work = round_steps(round, instance->items) * instance->items * STEP_WORK_FOR_EACH_ITEM;
	Arena *arena = arena_create();
	Arena *outer = arena_switch(arena);
	TopItems items = top_items_all(instance);
	Segment floor[2 * MAX_SHEETS] = {0};
	SkylineSearch state;
	bool fits;

	lay_floor(&instance->spec, sheets, sideways, floor);
	items.floor = floor;
	items.segments = 2 * sheets->count - 1;
	state = skyline_search_create(search, items, sideways);
	state.fill.width = floor[items.segments].x;
	state.fill.height_limit = floor[items.segments].y;
	fits = skyline_search_fit_all(&state, &work);
	if (fits)
		write_sheets(&state, sheets);
	arena_switch(outer);
	arena_delete(arena);
	return fits;
}
