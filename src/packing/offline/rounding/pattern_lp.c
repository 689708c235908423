/*
 * pattern_lp.c
 *	  The configuration LP for large boxes, solved by column generation.
 *
 * The LP has a row for each size class and a column for each pattern, and asks for
 * the fewest bins, in fractions, whose slots cover all pieces. The published
 * schemes enumerate every pattern, which no computer can. This starts from the
 * patterns of a greedy packing, and then has pattern_search.c look for patterns
 * whose dual values add up to more than 1.
 *
 * To round the solution, each pattern gets the whole part of its level, then
 * fractions from 1/2 are rounded up, and the remaining pieces are packed greedily.
 */
#include "packing/offline/rounding/pattern_lp.h"

#include <math.h>
#include <string.h>

#include "packing/util/sort.h"

/* The first solve has a budget of its own, about a second, so that even little effort has one. */
#define FIRST_SOLUTION_WORK 1000000000

/* The work allowed grows with the pieces up to this many. The LP's size does not grow further. */
#define MANY_PIECES 1000

/* Keeps one solve of the LP short. A round figure. */
#define MAX_COLUMNS 2000
#define COLUMNS_PER_ROUND 32
#define TRIES_PER_COLUMN 16
#define IDLE_ROUNDS 3

static const int64_t work_for_each_piece[] = {
	[EFFORT_FAST] = 40000, [EFFORT_BALANCED] = 200000, [EFFORT_BEST] = 2000000};

static void
count_waiting(const SizeClasses *classes, int32_t *waiting)
{
	for (int32_t i = 0; i < classes->count; i++)
		waiting[i] = classes->at[i].members.count;
}

static void
add_pattern(PatternLp *program, const Pattern *pattern)
{
	size_t bytes = sizeof(SlotGrid) * (size_t) pattern->count;
	int32_t slots[MAX_SIZE_CLASSES];
	int32_t rows[MAX_SIZE_CLASSES];
	double amounts[MAX_SIZE_CLASSES];
	int32_t entries = 0;

	pattern_slots(pattern, program->classes, slots);
	for (int32_t i = 0; i < program->classes->count; i++)
		if (slots[i] > 0)
		{
			rows[entries] = i;
			amounts[entries++] = slots[i];
		}
	lp_add_column(program->lp, 1, entries, rows, amounts);
	if (program->count == program->allocated)
	{
		program->allocated = 2 * program->allocated + 16;
		program->patterns =
			host_realloc(program->patterns, sizeof(Pattern) * (size_t) program->allocated);
	}
	program->patterns[program->count++] =
		(Pattern){pattern->count, memcpy(host_alloc(bytes), pattern->grids, bytes)};
}

/* How many bins of a pattern with these slots the unplaced pieces fill completely. */
static int32_t
full_bins(const SizeClasses *classes, const int32_t *slots, const int32_t *waiting)
{
	int32_t bins = INT32_MAX;

	for (int32_t i = 0; i < classes->count; i++)
		if (slots[i] > 0 && waiting[i] / slots[i] < bins)
			bins = waiting[i] / slots[i];
	return bins;
}

/*
 * Searches for a full pattern that contains the largest unplaced piece, and leaves
 * it in search.best. Returns how many bins it fills, and subtracts their pieces
 * from "waiting". Returns 0 if no piece is left.
 */
static int32_t
next_greedy_pattern(PatternLp *program, int32_t *waiting)
{
	const SizeClasses *classes = program->classes;
	double bin_shares[MAX_SIZE_CLASSES];
	int32_t slots[MAX_SIZE_CLASSES];
	int32_t largest = -1;
	int32_t bins;

	for (int32_t i = 0; i < classes->count; i++)
	{
		bin_shares[i] = classes->at[i].bin_share;
		if (waiting[i] > 0 && (largest < 0 || bin_shares[i] > bin_shares[largest]))
			largest = i;
	}
	if (largest < 0)
		return 0;
	program->search.best_value = 0;
	for (int tries = 0; tries < TRIES_PER_COLUMN; tries++)
		pattern_search_try(&program->search, largest, bin_shares, waiting);
	pattern_slots(&program->search.best, classes, slots);
	bins = full_bins(classes, slots, waiting);
	for (int32_t i = 0; i < classes->count; i++)
		waiting[i] -= bins * slots[i];
	return bins;
}

/* One round of pricing. Says whether it found any pattern that would improve the LP. */
static bool
add_improving_patterns(PatternLp *program, const int32_t *waiting)
{
	PatternSearch *search = &program->search;
	int32_t classes = program->classes->count;
	int32_t before = program->count;

	for (int32_t column = 0; column < COLUMNS_PER_ROUND && column < classes; column++)
	{
		const double worthwhile = 1.001;

		search->best_value = worthwhile;
		for (int tries = 0; tries < TRIES_PER_COLUMN; tries++)
			pattern_search_try(search, (int32_t) random_below(&search->random, classes),
							   lp_duals(program->lp), waiting);
		if (search->best_value > worthwhile)
			add_pattern(program, &search->best);
	}
	return program->count > before;
}

static void
generate_columns(PatternLp *program)
{
	Budget *budget = &program->search.budget;
	Budget first = {.left = FIRST_SOLUTION_WORK};
	int32_t waiting[MAX_SIZE_CLASSES] = {0};

	count_waiting(program->classes, waiting);
	while (next_greedy_pattern(program, waiting) > 0)
		add_pattern(program, &program->search.best);
	if (!lp_solve(program->lp, &first))
		return;
	count_waiting(program->classes, waiting);
	for (int idle = 0; idle < IDLE_ROUNDS && budget->left > 0 && program->count < MAX_COLUMNS;)
	{
		if (!add_improving_patterns(program, waiting))
			idle++;
		else if (lp_solve(program->lp, budget))
			idle = 0;
		else
			return;
	}
}

int64_t
pattern_lp_work(const Spec *spec, Selection large)
{
	return work_for_each_piece[spec->effort] *
		   (large.count < MANY_PIECES ? large.count : MANY_PIECES);
}

PatternLp *
pattern_lp_solve(const Pieces *pieces, Selection large, int64_t work, GapCallback use_gap,
				 void *context)
{
	PatternLp *program = NEW_ZEROED(PatternLp, 1);

	double demands[MAX_SIZE_CLASSES];

	program->classes = size_classes_find(pieces, large);
	program->use_gap = use_gap;
	program->context = context;
	if (large.count == 0)
		return program;
	program->search = pattern_search_create(program->classes, work);
	for (int32_t i = 0; i < program->classes->count; i++)
		demands[i] = program->classes->at[i].members.count;
	program->lp = lp_create(program->classes->count, demands);
	generate_columns(program);
	return program;
}

void
pattern_lp_open_bin(PatternLp *program, const Pattern *pattern)
{
	Layout *layout = program->classes->pieces->layout;
	FreeRegions *regions = &program->search.regions;
	int32_t bin = (int32_t) layout->cost;

	budget_spend(&program->search.budget, 200 * (int64_t) pattern->count);
	if (pattern_fill(pattern, program->classes, bin, regions) == 0)
		return;
	layout->cost++;
	for (int32_t i = 0; i < regions->count && program->use_gap != NULL; i++)
		if (regions->at[i].size[0] > 0)
			program->use_gap(program->context, bin, &regions->at[i]);
}

/* Rounds up fractions from 1/2, the largest first, if the unplaced pieces fill the whole bin. */
static void
round_fractions(PatternLp *program)
{
	SortEntry *order = NEW_ARRAY(SortEntry, program->count);
	int32_t count = 0;

	for (int32_t column = 0; column < program->count; column++)
	{
		double level = lp_level(program->lp, column);
		double fraction = level - floor(level + 1e-6);

		if (fraction >= 0.5)
			order[count++] = (SortEntry){~sort_key_of_double(fraction), column};
	}
	sort_entries(order, count);
	for (int32_t i = 0; i < count; i++)
	{
		const Pattern *pattern = &program->patterns[order[i].index];
		int32_t waiting[MAX_SIZE_CLASSES];
		int32_t slots[MAX_SIZE_CLASSES];

		count_waiting(program->classes, waiting);
		pattern_slots(pattern, program->classes, slots);
		if (full_bins(program->classes, slots, waiting) > 0)
			pattern_lp_open_bin(program, pattern);
	}
	host_free(order);
}

void
pattern_lp_round(PatternLp *program)
{
	int32_t waiting[MAX_SIZE_CLASSES] = {0};
	int32_t bins;

	for (int32_t column = 0; column < program->count; column++)
		for (bins = (int32_t) (lp_level(program->lp, column) + 1e-6); bins > 0; bins--)
			pattern_lp_open_bin(program, &program->patterns[column]);
	round_fractions(program);
	count_waiting(program->classes, waiting);
	while ((bins = next_greedy_pattern(program, waiting)) > 0)
		while (bins-- > 0)
			pattern_lp_open_bin(program, &program->search.best);
}
