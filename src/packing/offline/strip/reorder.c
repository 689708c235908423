/*
 * reorder.c
 *	  Swap two rectangles of the order, and keep the swap unless much more is left out.
 *
 * Searching orders under a fixed lid follows Wei, Oon, Zhu and Lim, "A skyline
 * heuristic for the 2D rectangular packing and strip packing problems" (2011).
 * The area left out tells orders apart where their lengths would not.
 */
#include "packing/offline/strip/reorder.h"

#include <math.h>

#include "packing/offline/strip/rounds.h"

#define SETUP_WORK 1000
#define PLACE_WORK 120

/* A swap may leave out up to this share of a mean item's area more. */
#define TOLERANCE 0.05

/* One swap in this many brings forward an item that was left out. */
#define PROMOTION_ODDS 8

/* An order, as far as the search must remember it. */
typedef struct Outcome
{
	double area;
	uint64_t left_out[LINEUP_WORDS];
} Outcome;

/* Appends the turns of the item that fit the strip, and returns the new count. */
static int32_t
add_turns(const Reorder *reorder, int32_t item, Candidate *candidates, int32_t count)
{
	const Instance *instance = reorder->search->instance;
	const Tick *size = instance_size(instance, instance_type_of(instance, item));
	int turns = size[0] == size[1] ? 1 : spec_turns(&instance->spec);
	int32_t first = count;

	for (int turn = 0; turn < turns; turn++)
	{
		int across = turn ^ reorder->sideways;

		if (size[turn] > instance->spec.capacity[0])
			continue;
		candidates[count] = (Candidate){.side = {size[across], size[!across]},
										.item = item,
										.twin = (int16_t) first,
										.turn = (uint8_t) turn};
		candidates[first].twin = (int16_t) count++;
	}
	return count;
}

/* By area, or by a random blend of the shares of the strip's width and length. */
static void
sort_candidates(const Reorder *reorder, const Candidate *candidates, int32_t count,
				SortEntry *order)
{
	Search *search = reorder->search;
	bool by_area = random_below(&search->random, 3) == 0;
	double blend = random_fraction(&search->random);
	double weights[2];

	weights[reorder->sideways] = blend / (double) search->instance->spec.capacity[0];
	weights[!reorder->sideways] = (1 - blend) / (double) search->best.cost;
	for (int32_t index = 0; index < count; index++)
	{
		const Candidate *candidate = &candidates[index];
		double priority = by_area ? candidate_area(candidate)
								  : weights[0] * (double) candidate->side[0] +
										weights[1] * (double) candidate->side[1];

		order[index] = (SortEntry){.key = ~sort_key_of_double(priority), .index = index};
	}
	sort_entries(order, count);
}

static Lineup *
line_up(const Reorder *reorder)
{
	int32_t most = 2 * reorder->crown.count;
	Candidate *unsorted = NEW_ARRAY(Candidate, most);
	Candidate *sorted = NEW_ARRAY(Candidate, most);
	SortEntry *order = NEW_ARRAY(SortEntry, most);
	int16_t *places = NEW_ARRAY(int16_t, most);
	int32_t count = 0;

	for (int32_t index = 0; index < reorder->crown.count; index++)
		count = add_turns(reorder, reorder->crown.items[index], unsorted, count);
	sort_candidates(reorder, unsorted, count, order);
	for (int32_t place = 0; place < count; place++)
		places[order[place].index] = (int16_t) place;
	for (int32_t index = 0; index < count; index++)
	{
		sorted[places[index]] = unsorted[index];
		sorted[places[index]].twin = places[unsorted[index].twin];
	}
	budget_spend(&reorder->search->budget, SETUP_WORK + PLACE_WORK * count);
	return lineup_create(sorted, count);
}

Reorder
reorder_create(Search *search, Crown crown, bool sideways)
{
	Reorder reorder = {.search = search, .crown = crown, .sideways = sideways};

	reorder.frame = frame_create(line_up(&reorder), crown.floor, crown.treads);
	return reorder;
}

/* Says whether there is any length left to aim at. */
static bool
aim(Reorder *reorder, double ambition)
{
	const Search *search = reorder->search;
	Tick width = search->instance->spec.capacity[0];
	Tick length = round_aim(search, reorder->crown.floor_top, ambition);

	reorder->frame.width = reorder->sideways ? length : width;
	reorder->frame.lid = reorder->sideways ? width : length;
	return length < search->best.cost;
}

/* In place, since a crown may be a tiny part of the layout. */
static void
adopt_frame(const Reorder *reorder)
{
	const Frame *frame = &reorder->frame;
	Layout *best = &reorder->search->best;
	int along = !reorder->sideways;

	best->cost = reorder->crown.floor_top;
	for (const Spot *spot = frame->spots; spot < frame->spots + frame->items; spot++)
	{
		const Candidate *candidate = &frame->lineup->at[spot->place];
		Tick top = spot->origin[along] + candidate->side[along];

		layout_place_rectangle(best, (size_t) candidate->item, spot->origin[!along],
							   spot->origin[along], candidate->turn);
		best->cost = top > best->cost ? top : best->cost;
	}
	reorder->search->algorithm = "skyline_search";
}

/* The first of the places from a random one on, going round. The set is not empty. */
static int32_t
some_place(const Lineup *lineup, const uint64_t *places, Random *random)
{
	int32_t start = (int32_t) random_below(random, lineup->count);
	int32_t word = start / 64;
	uint64_t found = places[word] & -place_bit(start);

	while (found == 0)
	{
		word = (word + 1) % lineup->words;
		found = places[word];
	}
	return 64 * word + __builtin_ctzll(found);
}

static void
choose_swap(const Lineup *lineup, const Outcome *outcome, Random *random, int32_t *places)
{
	if (random_below(random, PROMOTION_ODDS) == 0)
	{
		places[0] = some_place(lineup, outcome->left_out, random);
		places[1] = (int32_t) random_below(random, places[0] + 1);
		return;
	}
	places[0] = (int32_t) random_below(random, lineup->count);
	places[1] = (int32_t) random_below(random, lineup->count);
}

/* Says whether it found an order that leaves nothing out. Counts its work down. */
static bool
fit_all(Reorder *reorder, int64_t *work)
{
	Search *search = reorder->search;
	Frame *frame = &reorder->frame;
	double tolerance = TOLERANCE * frame->area / frame->items;
	Outcome current = {.area = INFINITY};
	int32_t swap[2] = {0, 0};

	while (*work > 0 && search_goes_on(search))
	{
		double limit = current.area + tolerance * random_fraction(&search->random);
		double area = frame_fill(frame, limit);

		*work -= frame->work;
		budget_spend(&search->budget, frame->work);
		if (frame->placed == frame->items)
			return true;
		if (area <= limit)
		{
			current.area = area;
			memcpy(current.left_out, frame->left_out, sizeof(current.left_out));
		}
		else
			lineup_swap(frame->lineup, swap[0], swap[1]);
		if (*work <= 0)
			break;
		choose_swap(frame->lineup, &current, &search->random, swap);
		lineup_swap(frame->lineup, swap[0], swap[1]);
	}
	return false;
}

bool
reorder_run(Reorder *reorder, double ambition, int64_t work)
{
	bool improved = false;

	while (aim(reorder, ambition) && fit_all(reorder, &work))
	{
		adopt_frame(reorder);
		improved = true;
	}
	return improved;
}
