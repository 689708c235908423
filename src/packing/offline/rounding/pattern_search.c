/*
 * pattern_search.c
 *	  A randomised greedy search for a pattern of high dual value.
 *
 * A trial ranks the size classes by their dual values, with some noise. It then
 * takes the free regions in the order in which they arise. For each, it compares
 * the first few classes that fit, in every turn, puts a grid of the best into the
 * corner, and cuts the rest into new regions. The caller runs many trials and keeps
 * the best.
 */
#include "packing/offline/rounding/pattern_search.h"

#include <string.h>

#include "packing/util/sort.h"

/* For each region, this many of the best classes that fit are compared. */
#define CANDIDATES 6

/* Up to this many slots, a grid may be left smaller than its region allows. */
#define SMALL_GRID 9

typedef struct Trial
{
	PatternSearch *search;
	const Spec *spec;
	SortEntry order[MAX_SIZE_CLASSES]; /* the classes with a dual above 0, best first */
	int32_t count;
	double merit[MAX_SIZE_CLASSES];
	int32_t left[MAX_SIZE_CLASSES];
} Trial;

PatternSearch
pattern_search_create(const SizeClasses *classes, int64_t work)
{
	return (PatternSearch){.classes = classes,
						   .budget = {.left = work},
						   .best = pattern_create(),
						   .trial = pattern_create(),
						   .regions = free_regions_create(classes->pieces->spec)};
}

/*
 * Ranks the classes by dual value times the square of dual value per share of a
 * bin. That favours large classes, and those that are valuable for their size. Only
 * 16 bits of the key are sorted, since the noise makes a finer order pointless.
 */
static void
rank_classes(Trial *trial, const double *duals)
{
	PatternSearch *search = trial->search;
	double noise = random_fraction(&search->random);

	for (int32_t i = 0; i < search->classes->count; i++)
	{
		double density = duals[i] / search->classes->at[i].bin_share;

		trial->merit[i] =
			duals[i] * density * density * (1 - noise * random_fraction(&search->random));
		if (duals[i] > 0 && trial->left[i] > 0)
			trial->order[trial->count++] =
				(SortEntry){~sort_key_of_double(trial->merit[i]) >> 48, i};
	}
	sort_entries(trial->order, trial->count);
	budget_spend(&search->budget, 50 * (int64_t) search->classes->count);
}

/*
 * 0 if the slot does not fit the region. Otherwise 1, times up to 2 for each axis
 * along which copies of the slot nearly fill the region.
 */
static double
fit_score(const Spec *spec, const Tick *slot, const Region *region)
{
	double score = 1;

	for (int axis = 0; axis < spec->dims; axis++)
		if (slot[axis] > region->size[axis])
			return 0;
	for (int axis = 0; axis < spec->dims; axis++)
	{
		double filled =
			1 - (double) (region->size[axis] % slot[axis]) / (double) region->size[axis];

		filled *= filled;
		filled *= filled;
		score *= 1 + filled * filled;
	}
	return score;
}

/* Puts the class into the grid if it scores above the best so far. Says whether it fits. */
static bool
consider_class(const Trial *trial, int32_t size_class, SlotGrid *grid, double *best)
{
	PatternSearch *search = trial->search;
	bool fits = false;

	for (int turn = 0; turn < spec_turns(trial->spec); turn++)
	{
		double score = fit_score(trial->spec, size_class_slot(search->classes, size_class, turn),
								 &search->regions.at[grid->region]);

		budget_spend(&search->budget, score == 0 ? 8 : 40);
		if (score == 0)
			continue;
		fits = true;
		score *= trial->merit[size_class] * (4 + random_fraction(&search->random));
		if (score > *best)
		{
			*best = score;
			grid->size_class = size_class;
			grid->turn = (uint8_t) turn;
		}
	}
	return fits;
}

static bool
choose_class(const Trial *trial, SlotGrid *grid)
{
	double best = -1;
	int fitting = 0;

	for (int32_t i = 0; i < trial->count && fitting < CANDIDATES; i++)
		if (trial->left[trial->order[i].index] > 0)
			fitting += consider_class(trial, trial->order[i].index, grid, &best);
	return fitting > 0;
}

/*
 * Makes the grid as large as the region and the unplaced pieces allow, or sometimes
 * smaller. Returns the number of slots.
 */
static int32_t
choose_copies(const Trial *trial, const Tick *slot, SlotGrid *grid)
{
	const Region *region = &trial->search->regions.at[grid->region];
	Random *random = &trial->search->random;
	int32_t slots = 1;

	for (int axis = 0; axis < trial->spec->dims; axis++)
	{
		Tick fitting = region->size[axis] / slot[axis];
		int32_t allowed = trial->left[grid->size_class] / slots;

		grid->copies[axis] = fitting < allowed ? (int32_t) fitting : allowed;
		slots *= grid->copies[axis];
	}
	if (slots > SMALL_GRID || random_below(random, 2) == 0)
		return slots;
	slots = 1;
	for (int axis = 0; axis < trial->spec->dims; axis++)
	{
		grid->copies[axis] = 1 + (int32_t) random_below(random, grid->copies[axis]);
		slots *= grid->copies[axis];
	}
	return slots;
}

/* Orders the cuts. Up to noise, the largest remainder is cut off first, which keeps it whole. */
static void
choose_cuts(const Trial *trial, const Tick *slot, SlotGrid *grid)
{
	const Region *region = &trial->search->regions.at[grid->region];
	double rest[MAX_BOX_DIMS];

	for (int axis = 0; axis < trial->spec->dims; axis++)
	{
		int place = axis;

		rest[axis] =
			(1 - (double) (slot[axis] * grid->copies[axis]) / (double) region->size[axis]) *
			(0.5 + random_fraction(&trial->search->random));
		for (; place > 0 && rest[grid->cuts[place - 1]] < rest[axis]; place--)
			grid->cuts[place] = grid->cuts[place - 1];
		grid->cuts[place] = (uint8_t) axis;
	}
}

/* Completes a grid that has its class, carves it, and returns its number of slots. */
static int32_t
add_grid(Trial *trial, SlotGrid *grid)
{
	PatternSearch *search = trial->search;
	const Tick *slot = size_class_slot(search->classes, grid->size_class, grid->turn);
	int32_t slots = choose_copies(trial, slot, grid);

	choose_cuts(trial, slot, grid);
	free_regions_carve(&search->regions, search->classes, grid);
	trial->left[grid->size_class] -= slots;
	search->trial.grids[search->trial.count++] = *grid;
	budget_spend(&search->budget, 150 * (int64_t) trial->spec->dims);
	return slots;
}

void
pattern_search_try(PatternSearch *search, int32_t first, const double *duals, const int32_t *limits)
{
	Trial trial = {.search = search, .spec = search->classes->pieces->spec};
	SlotGrid grid = {.size_class = first};
	double score = -1;
	double value;

	memcpy(trial.left, limits, sizeof(int32_t) * (size_t) search->classes->count);
	rank_classes(&trial, duals);
	free_regions_reset(&search->regions, trial.spec);
	search->trial.count = 0;
	consider_class(&trial, first, &grid, &score);
	value = duals[first] * add_grid(&trial, &grid);
	while (++grid.region < search->regions.count && search->trial.count < MAX_PATTERN_GRIDS)
		if (choose_class(&trial, &grid))
			value += duals[grid.size_class] * add_grid(&trial, &grid);
	if (value > search->best_value)
	{
		Pattern worse = search->best;

		search->best = search->trial;
		search->best_value = value;
		search->trial = worse;
	}
}
