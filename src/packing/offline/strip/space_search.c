/*
 * space_search.c
 *	  The maximal spaces search: a local search over orders and turns of boxes.
 *
 * This is skyline_search.c for three dimensions or more, where maximal spaces take the
 * place of the skyline. The highest boxes are lifted off the best layout. We fix a
 * height limit below its length, and put them back in some order by space_fill.c. A
 * step swaps two boxes of the order or turns one, and is kept unless it leaves much
 * more volume out. When nothing is left out, the layout is the new best, and the limit
 * is lowered.
 */
#include "packing/offline/strip/space_search.h"

#include <math.h>

#include "packing/offline/fill/gravity.h"
#include "packing/offline/strip/rounds.h"
#include "packing/offline/strip/space_fill.h"
#include "packing/util/sort.h"

/*
 * A change may leave out up to this share of a mean box's volume more. More escapes local
 * optima, and drifts. Halving or doubling it changed lengths by at most 0.1%.
 */
#define TOLERANCE 0.05

/* The ranges from which each round draws its first order and its number of candidates. */
#define MAX_HEIGHT_POWER 3
#define CANDIDATE_DOUBLINGS 5

/* Work to charge for loading a box into the window, or lowering it. */
#define BOX_WORK 60

typedef struct SpaceSearch
{
	Search *search;
	Instance *shortened; /* the strip as a bin as long as the best layout */
	Window window;		 /* its one bin holds the boxes that stay */
	SpaceFill fill;
	bool *kept;	   /* for each item, whether it stays */
	Tick kept_top; /* the height of the boxes that stay */
	double mean_volume;
} SpaceSearch;

/*
 * Loads all boxes by rising top, so that the lifted ones come last, and finds the
 * others' spaces.
 */
static void
load_window(SpaceSearch *state, int32_t lifted)
{
	Search *search = state->search;
	int32_t items = search->instance->items;
	SortEntry *order = NEW_ARRAY(SortEntry, items);
	Surrogate surrogate;

	state->shortened = NEW_ARRAY(Instance, 1);
	*state->shortened = *search->instance;
	state->shortened->spec.capacity[search->instance->spec.dims - 1] = search->best.cost;
	state->window = window_create(state->shortened, 1, items, &search->budget);
	surrogate = surrogate_create(state->shortened);
	for (int32_t item = 0; item < items; item++)
		order[item] = (SortEntry){
			.key = (uint64_t) layout_top(search->instance, &search->best, item), .index = item};
	sort_entries(order, items);
	for (int32_t rank = 0; rank < items; rank++)
		window_load(&state->window, &surrogate, &search->best, order[rank].index, 0);
	state->kept = NEW_ZEROED(bool, items);
	for (int32_t rank = 0; rank < items - lifted; rank++)
		state->kept[order[rank].index] = true;
	state->window.bins[0].count = items - lifted;
	window_find_spaces(&state->window, &state->window.bins[0]);
	state->kept_top = lifted < items ? (Tick) order[items - lifted - 1].key : 0;
	budget_spend(&search->budget, (int64_t) BOX_WORK * items);
}

static int32_t
flattest_shape(const Window *window, const WindowBox *box)
{
	int last = window->lanes.count - 1;
	int32_t shape = 0;

	while (lanes_get(&window->lanes, box->shapes[shape] ^ box->least, last) != 0)
		shape++;
	return shape;
}

/*
 * The first order: by falling footprint, times the height to a random power. The boxes
 * all prefer their flattest turn, or else each a random one.
 */
static void
order_boxes(SpaceSearch *state, int32_t lifted)
{
	const Window *window = &state->window;
	SpaceFill *fill = &state->fill;
	Random *random = &state->search->random;
	int32_t first = window->box_count - lifted;
	int power = (int) random_below(random, MAX_HEIGHT_POWER + 1);
	bool flat = random_below(random, 2) == 0;
	SortEntry *entries = NEW_ARRAY(SortEntry, lifted);

	for (int32_t index = 0; index < lifted; index++)
	{
		const WindowBox *box = &window->boxes[first + index];
		double height = (double) lanes_get(&window->lanes, box->least, window->lanes.count - 1);
		double priority = box->volume / height;

		for (int factor = 0; factor < power; factor++)
			priority *= height;
		entries[index] = (SortEntry){.key = ~sort_key_of_double(priority), .index = first + index};
		state->mean_volume += box->volume / lifted;
	}
	sort_entries(entries, lifted);
	*fill = (SpaceFill){.window = &state->window, .count = lifted};
	fill->candidates = 1 << random_below(random, CANDIDATE_DOUBLINGS);
	fill->order = NEW_ARRAY(OrderedBox, lifted);
	fill->left_out = NEW_ARRAY(OrderedBox, lifted);
	for (int32_t index = 0; index < lifted; index++)
	{
		const WindowBox *box = &window->boxes[entries[index].index];

		fill->order[index] =
			(OrderedBox){.least = box->least,
						 .box = entries[index].index,
						 .shape = flat ? flattest_shape(window, box)
									   : (int32_t) random_below(random, box->shape_count)};
	}
}

/* Cuts the free spaces off at the next target. Returns false if no shorter length is possible. */
static bool
set_target(SpaceSearch *state, double stride)
{
	const Window *window = &state->window;
	const Lanes *lanes = &window->lanes;
	const GridSpaces *spaces = &window->bins[0].free;
	int last = lanes->count - 1;
	Tick length = round_target(state->search, state->kept_top, stride);
	Tick cells_off = lanes_get(lanes, window->capacity, last) - length / window->unit[last];

	/* Always cut off the grid's last cell: a box in it might reach past the target. */
	Word corner = window->capacity - lanes_put(lanes, cells_off > 0 ? cells_off : 1, last);

	state->fill.room.count = 0;
	for (int32_t index = 0; index < spaces->count; index++)
	{
		Cuboid space = spaces->spaces[index];

		space.high = lanes_min(lanes, space.high, corner);
		if (lanes_all_at_most(lanes->guards, space.low + window->least, space.high))
			grid_spaces_append(&state->fill.room, space);
	}
	return length < state->search->best.cost;
}

static void
write_fill(const SpaceSearch *state)
{
	Search *search = state->search;
	const SpaceFill *fill = &state->fill;

	window_store(&state->window, &fill->bin, 0, &search->best);
	search->best.cost = state->kept_top;
	for (int32_t index = 0; index < fill->count; index++)
	{
		Tick top = layout_top(search->instance, &search->best,
							  state->window.boxes[fill->order[index].box].item);

		search->best.cost = top > search->best.cost ? top : search->best.cost;
	}
	gravity_settle(search->instance, &search->best, state->kept);
	budget_spend(&search->budget, (int64_t) BOX_WORK * search->instance->items);
	search->algorithm = "maximal_spaces_search";
}

/*
 * Takes steps until an order leaves nothing out, and says whether one did. Takes its
 * work from "*work".
 */
static bool
fit_all(SpaceSearch *state, int64_t *work)
{
	Search *search = state->search;
	Random *random = &search->random;
	SpaceFill *fill = &state->fill;
	OrderedBox *order = fill->order;
	double current = INFINITY;

	while (*work > 0 && search_goes_on(search))
	{
		double limit = current + TOLERANCE * state->mean_volume * random_fraction(random);
		int64_t first = random_below(random, fill->count);
		int64_t second = current == INFINITY ? first : random_below(random, fill->count);
		OrderedBox before[2] = {order[first], order[second]};
		int shapes = state->window.boxes[before[0].box].shape_count;
		int64_t left = search->budget.left;
		double volume;

		if (shapes > 1 && random_below(random, 3) == 0)
			order[first].shape = (int32_t) random_below(random, shapes);
		else
		{
			order[first] = before[1];
			order[second] = before[0];
		}
		volume = space_fill_run(fill);
		*work -= left - search->budget.left;
		if (fill->left_out_count == 0)
			return true;
		if (volume <= limit)
			current = volume;
		else
		{
			order[second] = before[1];
			order[first] = before[0];
		}
	}
	return false;
}

void
space_search_run(Search *search, int32_t count, double stride, int64_t work)
{
	SpaceSearch state = {.search = search};

	load_window(&state, count);
	order_boxes(&state, count);
	while (set_target(&state, stride) && fit_all(&state, &work))
		write_fill(&state);
}
