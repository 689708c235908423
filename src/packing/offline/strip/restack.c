/*
 * restack.c
 *	  Swap two boxes of the order or turn one, and keep that unless much more is left out.
 */
#include "packing/offline/strip/restack.h"

#include <math.h>

#include "packing/offline/strip/rounds.h"
#include "packing/offline/strip/stacker.h"
#include "packing/util/sort.h"

/* A change may leave out up to this share of a mean box's volume more. */
#define TOLERANCE 0.05

#define MAX_HEIGHT_POWER 3
#define RIVAL_DOUBLINGS 5
#define BOX_WORK 60

typedef struct Restack
{
	Search *search;
	Instance *shortened; /* the strip as a bin as long as the best layout */
	Window window;		 /* its one bin holds the boxes that stay */
	Stacker stacker;
	Tick kept_top;
	double mean_volume;
} Restack;

static Tick
top_of_item(const Search *search, int32_t item)
{
	const Instance *instance = search->instance;
	size_t dims = (size_t) instance->spec.dims;
	Tick extent[MAX_BOX_DIMS];

	spec_turn(&instance->spec, instance_size(instance, instance_type_of(instance, item)),
			  search->best.turn[item], extent);
	return search->best.origin[dims * (size_t) item + dims - 1] + extent[dims - 1];
}

/* The lifted boxes come last. */
static void
load_window(Restack *restack, int32_t lifted)
{
	Search *search = restack->search;
	int32_t items = search->instance->items;
	SortEntry *order = NEW_ARRAY(SortEntry, items);
	Worth worth;

	restack->shortened = NEW_ARRAY(Instance, 1);
	*restack->shortened = *search->instance;
	restack->shortened->spec.capacity[search->instance->spec.dims - 1] = search->best.cost;
	restack->window = window_create(restack->shortened, 1, items, &search->budget);
	worth = worth_create(restack->shortened);
	for (int32_t item = 0; item < items; item++)
		order[item] = (SortEntry){.key = (uint64_t) top_of_item(search, item), .index = item};
	sort_entries(order, items);
	for (int32_t rank = 0; rank < items; rank++)
		window_load(&restack->window, &worth, &search->best, order[rank].index, 0);
	restack->window.bins[0].count = items - lifted;
	window_find_spaces(&restack->window, &restack->window.bins[0]);
	restack->kept_top = lifted < items ? (Tick) order[items - lifted - 1].key : 0;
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

/* By footprint, times the height to a random power. */
static void
order_boxes(Restack *restack, int32_t lifted)
{
	const Window *window = &restack->window;
	Stacker *stacker = &restack->stacker;
	Random *random = &restack->search->random;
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
		restack->mean_volume += box->volume / lifted;
	}
	sort_entries(entries, lifted);
	*stacker = (Stacker){.window = &restack->window, .count = lifted};
	stacker->rivals = 1 << random_below(random, RIVAL_DOUBLINGS);
	stacker->order = NEW_ARRAY(Pick, lifted);
	stacker->left_out = NEW_ARRAY(Pick, lifted);
	for (int32_t index = 0; index < lifted; index++)
	{
		const WindowBox *box = &window->boxes[entries[index].index];

		stacker->order[index] =
			(Pick){.least = box->least,
				   .box = entries[index].index,
				   .shape = flat ? flattest_shape(window, box)
								 : (int32_t) random_below(random, box->shape_count)};
	}
}

/* Finds the room under the next lid. Says whether there is any length left to aim at. */
static bool
aim(Restack *restack, double ambition)
{
	const Window *window = &restack->window;
	const Lanes *lanes = &window->lanes;
	const SpaceList *spaces = &window->bins[0].free;
	int last = lanes->count - 1;
	Tick length = round_aim(restack->search, restack->kept_top, ambition);
	Tick cells_off = lanes_get(lanes, window->capacity, last) - length / window->unit[last];

	/* A box in the grid's last cell might reach past it. */
	Word corner = window->capacity - lanes_put(lanes, cells_off > 0 ? cells_off : 1, last);

	restack->stacker.room.count = 0;
	for (int32_t index = 0; index < spaces->count; index++)
	{
		Cuboid space = spaces->spaces[index];

		space.high = lanes_min(lanes, space.high, corner);
		if (lanes_all_at_most(lanes->guards, space.low + window->least, space.high))
			spaces_append(&restack->stacker.room, space);
	}
	return length < restack->search->best.cost;
}

static void
adopt_stack(const Restack *restack)
{
	Search *search = restack->search;
	const Stacker *stacker = &restack->stacker;

	window_store(&restack->window, &stacker->stack, 0, &search->best);
	search->best.cost = restack->kept_top;
	for (int32_t index = 0; index < stacker->count; index++)
	{
		Tick top = top_of_item(search, restack->window.boxes[stacker->order[index].box].item);

		search->best.cost = top > search->best.cost ? top : search->best.cost;
	}
	search->algorithm = "maximal_spaces_search";
}

/* Says whether it found an order that leaves nothing out. Counts its work down. */
static bool
fit_all(Restack *restack, int64_t *work)
{
	Search *search = restack->search;
	Random *random = &search->random;
	Stacker *stacker = &restack->stacker;
	Pick *order = stacker->order;
	double current = INFINITY;

	while (*work > 0 && search_goes_on(search))
	{
		double limit = current + TOLERANCE * restack->mean_volume * random_fraction(random);
		int64_t first = random_below(random, stacker->count);
		int64_t second = current == INFINITY ? first : random_below(random, stacker->count);
		Pick before[2] = {order[first], order[second]};
		int shapes = restack->window.boxes[before[0].box].shape_count;
		int64_t left = search->budget.left;
		double volume;

		if (shapes > 1 && random_below(random, 3) == 0)
			order[first].shape = (int32_t) random_below(random, shapes);
		else
		{
			order[first] = before[1];
			order[second] = before[0];
		}
		volume = stacker_fill(stacker);
		*work -= left - search->budget.left;
		if (stacker->left_out_count == 0)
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
strip_restack(Search *search, int32_t count, double ambition, int64_t work)
{
	Restack restack = {.search = search};

	load_window(&restack, count);
	order_boxes(&restack, count);
	while (aim(&restack, ambition) && fit_all(&restack, &work))
		adopt_stack(&restack);
}
