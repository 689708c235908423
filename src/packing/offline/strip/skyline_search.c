/*
 * skyline_search.c
 *	  The skyline search: a local search over orders of rectangles.
 *
 * We fix a height limit below the best length, and turn an order into a layout by
 * skyline_fill.c. A step swaps two rectangles of the order, and is kept unless it
 * leaves much more area out. When nothing is left out, the layout is the new best, and
 * the limit is lowered.
 *
 * Most swaps would not change a layout's length, so that could not guide a search. The
 * area left out under a fixed limit can. This follows Wei, Oon, Zhu and Lim, "A
 * skyline heuristic for the 2D rectangular packing and strip packing problems" (2011).
 */
#include "packing/offline/strip/skyline_search.h"

#include <math.h>

#include "packing/offline/strip/rounds.h"

/* Work to charge (util/work.h): estimates of time, not settings. */
#define SETUP_WORK 1000
#define POSITION_WORK 120

/*
 * A swap may leave out up to this share of a mean item's area more. More escapes local
 * optima, and drifts. Half and twice this were both under 0.1% longer on the public sets.
 */
#define TOLERANCE 0.05

/*
 * One swap in this many brings forward an item that was left out. More often is greedier.
 * Half and twice this were both under 0.1% longer on the public sets.
 */
#define PROMOTION_ODDS 8

/* What the current order leaves out. */
typedef struct Outcome
{
	double area;
	uint64_t left_out[ORDER_WORDS];
} Outcome;

/* Appends the turns of the item that fit the strip, and returns the new count. */
static int32_t
add_turns(const SkylineSearch *state, int32_t item, Rectangle *rectangles, int32_t count)
{
	const Instance *instance = state->search->instance;
	int32_t type = instance_type_of(instance, item);
	const Tick *size = instance_size(instance, type);
	int turns = size[0] == size[1] ? 1 : spec_turns(&instance->spec);
	int32_t first = count;

	for (int turn = 0; turn < turns; turn++)
	{
		int across = turn ^ state->sideways;

		if (size[turn] > instance->spec.capacity[0] ||
			!turns_has(instance_turns(instance, type), turn))
			continue;
		rectangles[count] = (Rectangle){.side = {size[across], size[!across]},
										.item = item,
										.other_turn = (int16_t) first,
										.turn = (uint8_t) turn};
		rectangles[first].other_turn = (int16_t) count++;
	}
	return count;
}

/* Largest first: by area, or by a random blend of the shares of the strip's width and length. */
static void
sort_rectangles(const SkylineSearch *state, const Rectangle *rectangles, int32_t count,
				SortEntry *entries)
{
	Search *search = state->search;
	bool by_area = random_below(&search->random, 3) == 0;
	double blend = random_fraction(&search->random);
	const Spec *spec = &search->instance->spec;
	Tick length = spec->problem->strip ? search->best.cost : spec->capacity[1];
	double factors[2];

	factors[state->sideways] = blend / (double) spec->capacity[0];
	factors[!state->sideways] = (1 - blend) / (double) length;
	for (int32_t index = 0; index < count; index++)
	{
		const Rectangle *rectangle = &rectangles[index];
		double priority = by_area ? rectangle_area(rectangle)
								  : factors[0] * (double) rectangle->side[0] +
										factors[1] * (double) rectangle->side[1];

		entries[index] = (SortEntry){.key = ~sort_key_of_double(priority), .index = index};
	}
	sort_entries(entries, count);
}

static RectangleOrder *
first_order(const SkylineSearch *state)
{
	int32_t most = 2 * state->top_items.count;
	Rectangle *unsorted = NEW_ARRAY(Rectangle, most);
	Rectangle *sorted = NEW_ARRAY(Rectangle, most);
	SortEntry *entries = NEW_ARRAY(SortEntry, most);
	int16_t *positions = NEW_ARRAY(int16_t, most);
	int32_t count = 0;

	for (int32_t index = 0; index < state->top_items.count; index++)
		count = add_turns(state, state->top_items.items[index], unsorted, count);
	sort_rectangles(state, unsorted, count, entries);
	for (int32_t position = 0; position < count; position++)
		positions[entries[position].index] = (int16_t) position;
	for (int32_t index = 0; index < count; index++)
	{
		sorted[positions[index]] = unsorted[index];
		sorted[positions[index]].other_turn = positions[unsorted[index].other_turn];
	}
	budget_spend(&state->search->budget, SETUP_WORK + POSITION_WORK * count);
	return rectangle_order_create(sorted, count);
}

SkylineSearch
skyline_search_create(Search *search, TopItems top_items, bool sideways)
{
	SkylineSearch state = {.search = search, .top_items = top_items, .sideways = sideways};

	state.fill = skyline_fill_create(first_order(&state), top_items.floor, top_items.segments);
	return state;
}

/* Sets the fill's bounds for the next target. Returns false if no shorter length is possible. */
static bool
set_target(SkylineSearch *state, double stride)
{
	const Search *search = state->search;
	Tick width = search->instance->spec.capacity[0];
	Tick length = round_target(search, state->top_items.floor_top, stride);

	state->fill.width = state->sideways ? length : width;
	state->fill.height_limit = state->sideways ? width : length;
	return length < search->best.cost;
}

/* Writes straight into the best layout, of which the top items may be a tiny part. */
static void
write_fill(const SkylineSearch *state)
{
	const SkylineFill *fill = &state->fill;
	Layout *best = &state->search->best;
	int along = !state->sideways;

	best->cost = state->top_items.floor_top;
	for (const PlacedRectangle *placement = fill->placements;
		 placement < fill->placements + fill->items; placement++)
	{
		const Rectangle *rectangle = &fill->order->at[placement->position];
		Tick top = placement->origin[along] + rectangle->side[along];

		layout_place_rectangle(best, (size_t) rectangle->item, placement->origin[!along],
							   placement->origin[along], rectangle->turn);
		best->cost = top > best->cost ? top : best->cost;
	}
	state->search->algorithm = "skyline_search";
}

/* A member of a set that is not empty: the first from a random position on, wrapping round. */
static int32_t
draw_position(const RectangleOrder *order, const uint64_t *positions, Random *random)
{
	int32_t start = (int32_t) random_below(random, order->count);
	int32_t word = start / 64;
	uint64_t found = positions[word] & -position_bit(start);

	while (found == 0)
	{
		word = (word + 1) % order->words;
		found = positions[word];
	}
	return 64 * word + __builtin_ctzll(found);
}

static void
choose_swap(const RectangleOrder *order, const Outcome *outcome, Random *random, int32_t *positions)
{
	if (random_below(random, PROMOTION_ODDS) == 0)
	{
		positions[0] = draw_position(order, outcome->left_out, random);
		positions[1] = (int32_t) random_below(random, positions[0] + 1);
		return;
	}
	positions[0] = (int32_t) random_below(random, order->count);
	positions[1] = (int32_t) random_below(random, order->count);
}

bool
skyline_search_fit_all(SkylineSearch *state, int64_t *work)
{
	Search *search = state->search;
	SkylineFill *fill = &state->fill;
	double tolerance = TOLERANCE * fill->area / fill->items;
	Outcome current = {.area = INFINITY};
	int32_t swap[2] = {0, 0};

	while (*work > 0 && search->budget.left > 0)
	{
		double limit = current.area + tolerance * random_fraction(&search->random);
		double area = skyline_fill_run(fill, limit);

		*work -= fill->work;
		budget_spend(&search->budget, fill->work);
		if (fill->placed == fill->items)
			return true;
		if (area <= limit)
		{
			current.area = area;
			memcpy(current.left_out, fill->left_out, sizeof(current.left_out));
		}
		else
			rectangle_order_swap(fill->order, swap[0], swap[1]);
		if (*work <= 0)
			break;
		choose_swap(fill->order, &current, &search->random, swap);
		rectangle_order_swap(fill->order, swap[0], swap[1]);
	}
	return false;
}

bool
skyline_search_run(SkylineSearch *state, double stride, int64_t work)
{
	bool improved = false;

	while (set_target(state, stride) && skyline_search_fit_all(state, &work))
	{
		write_fill(state);
		improved = true;
	}
	return improved;
}
