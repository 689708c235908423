/*
 * test_box_bounds.c
 *	  Lower bounds for boxes, and tallies, against optima found by exhaustive search.
 */
#include <string.h>

#include "cuts.h"
#include "harness.h"
#include "packing/offline/bounds/tally.h"
#include "packing/offline/offline.h"
#include "packing/problems/problems.h"

#define MAX_FEW 7
#define MAX_CELLS 128

typedef unsigned __int128 Cells;

typedef struct Grid
{
	const Spec *spec;
	const ItemList *items;
	Tick sides[3];
} Grid;

static Cells
cells_of(const Grid *grid, const Tick *extent)
{
	Cells cells = 0;

	for (Tick z = 0; z < extent[2]; z++)
		for (Tick y = 0; y < extent[1]; y++)
			cells |= (((Cells) 1 << extent[0]) - 1) << ((z * grid->sides[1] + y) * grid->sides[0]);
	return cells;
}

/* Tries every turn and every whole position for each item of the set. */
static bool
set_fits(const Grid *grid, unsigned set, Cells taken)
{
	if (set == 0)
		return true;
	for (int turn = 0; turn < spec_turns(grid->spec); turn++)
	{
		const Tick *sides = grid->sides;
		Tick extent[3] = {1, 1, 1};
		Cells shape;

		spec_turn(grid->spec, items_at(grid->items, __builtin_ctz(set))->extent, turn, extent);
		if (extent[0] > sides[0] || extent[1] > sides[1] || extent[2] > sides[2])
			continue;
		shape = cells_of(grid, extent);
		for (Tick z = 0; z + extent[2] <= sides[2]; z++)
			for (Tick y = 0; y + extent[1] <= sides[1]; y++)
				for (Tick x = 0; x + extent[0] <= sides[0]; x++)
				{
					Cells cells = shape << ((z * sides[1] + y) * sides[0] + x);

					if ((cells & taken) == 0 && set_fits(grid, set & (set - 1), taken | cells))
						return true;
				}
	}
	return false;
}

static Grid
grid_of(const Spec *spec, const ItemList *items)
{
	Grid grid = {spec, items, {1, 1, 1}};

	memcpy(grid.sides, spec->capacity, sizeof(Tick) * (size_t) spec->dims);
	return grid;
}

static bool
demands_fit(const Spec *spec, const ItemList *items, unsigned set)
{
	for (int axis = 0; axis < spec->dims; axis++)
	{
		Tick load = 0;

		for (int index = 0; index < items->count; index++)
			load += (set >> index & 1) * items_at(items, index)->extent[axis];
		if (load > spec->capacity[axis])
			return false;
	}
	return true;
}

static Tick
fewest_bins(const Spec *spec, const ItemList *items)
{
	Grid grid = grid_of(spec, items);
	unsigned all = (1U << items->count) - 1;
	Tick fewest[1 << MAX_FEW] = {0};

	for (unsigned set = 1; set <= all; set++)
	{
		bool promising = true;
		Tick weight = 0;

		fewest[set] = MAX_FEW;
		for (int index = 0; index < items->count; index++)
			if (set >> index & 1)
			{
				weight += items_at(items, index)->weight;
				promising &= fewest[set ^ 1U << index] <= 1;
			}
		if (promising && weight <= spec->max_weight &&
			(spec->problem->geometric ? set_fits(&grid, set, 0) : demands_fit(spec, items, set)))
			fewest[set] = 1;
		for (unsigned part = (set - 1) & set; part > 0; part = (part - 1) & set)
			if (fewest[part] + fewest[set ^ part] < fewest[set])
				fewest[set] = fewest[part] + fewest[set ^ part];
	}
	return fewest[all];
}

static Tick
tallied(const Spec *spec, const ItemList *items)
{
	uint64_t tally[MAX_TALLY_WORDS] = {0};

	for (int32_t index = 0; index < items->count; index++)
		tally_add(spec, tally, items_at(items, index));
	return tally_bound(spec, tally);
}

static Spec
random_spec(const Problem *problem, int dims, Tick low, Tick high, Random *random)
{
	Tick sides[MAX_BOX_DIMS] = {0};
	Spec spec;

	for (int axis = 0; axis < dims; axis++)
		sides[axis] = low + random_below(random, high - low + 1);
	spec = spec_of_sides(problem, dims, sides);
	spec.rotate = (dims == 2 || dims == 3) && random_below(random, 2);
	spec.upright = spec.rotate && dims == 3 && random_below(random, 2);
	return spec;
}

/* Some items repeat the size before them. In a strip, they are at most 5 long. */
static ItemList
random_items(const Spec *spec, int64_t count, Random *random)
{
	ItemList items;
	Tick size[MAX_BOX_DIMS] = {0};

	items_init(&items, spec);
	while (items.count < count)
	{
		PackItem *item = items_append(&items);

		if (items.count == 1 || random_below(random, 4) > 0)
			for (int axis = 0; axis < spec->dims; axis++)
				size[axis] = 1 + random_below(random, spec->capacity[axis] < MAX_STRIP_LENGTH
														  ? spec->capacity[axis]
														  : 5);
		memcpy(item->extent, size, sizeof(Tick) * (size_t) spec->dims);
		item->weight = random_below(random, spec->max_weight + 1) / (1 + random_below(random, 2));
	}
	return items;
}

static void
bins_are_never_overestimated(void)
{
	static const Tick longest[] = {0, 14, 7, 4};
	Random random = {1};
	int exact = 0;

	for (int round = 0; round < 3000; round++)
	{
		int dims = 1 + round % 3;
		Spec spec = random_spec(&bin_problem, dims, 2, longest[dims], &random);
		ItemList items;
		Tick optimum;
		Tick bound;

		spec.max_weight = round % 5 == 0 ? 12 : 0;
		items = random_items(&spec, 1 + random_below(&random, MAX_FEW), &random);
		optimum = fewest_bins(&spec, &items);
		bound = offline_lower_bound(&spec, &items);
		EXPECT(bound <= optimum && tallied(&spec, &items) <= optimum, "round %d", round);
		exact += bound == optimum;
	}
	EXPECT(exact > 2850, "only %d bounds meet the optimum", exact);
}

static void
vectors_are_never_overestimated(void)
{
	Random random = {5};

	for (int round = 0; round < 2000; round++)
	{
		Spec spec =
			random_spec(&vector_problem, 1 + round % 3, 2, round % 2 ? 24 : MAX_CAPACITY, &random);
		ItemList items;
		Tick optimum;

		spec.rotate = spec.upright = false;
		items = random_items(&spec, 1 + random_below(&random, MAX_FEW), &random);
		optimum = fewest_bins(&spec, &items);
		EXPECT(offline_lower_bound(&spec, &items) <= optimum, "round %d", round);
		EXPECT(tallied(&spec, &items) <= optimum, "round %d", round);
	}
}

/* The best bound, including the schemes' LPs. They pack a copy, since they may turn the items. */
static Tick
best_strip_bound(const Spec *spec, const ItemList *items)
{
	Tick bound = offline_lower_bound(spec, items);
	Spec named = *spec;
	ItemList copy;

	items_init(&copy, spec);
	while (copy.count < items->count)
		items_append_copy(&copy, items_at(items, copy.count));
	for (const Scheme *const *scheme = spec->problem->schemes; *scheme != NULL; scheme++)
		if ((*scheme)->unsuited(spec) == NULL)
		{
			Tick proven;

			named.scheme = *scheme;
			proven = offline_pack(&named, &copy, 0).lower_bound;
			bound = proven > bound ? proven : bound;
		}
	return bound;
}

static void
strips_are_never_overestimated(void)
{
	Random random = {2};

	for (int round = 0; round < 3000; round++)
	{
		int last = 1 + round % 2;
		Spec spec = random_spec(&strip_problem, last + 1, 2, last == 1 ? 6 : 3, &random);
		ItemList items = random_items(&spec, 1 + random_below(&random, 6 - last), &random);
		Grid grid = grid_of(&spec, &items);
		Tick bound =
			round % 6 ? offline_lower_bound(&spec, &items) : best_strip_bound(&spec, &items);
		Tick kept = tallied(&spec, &items);

		grid.sides[last] = (bound > kept ? bound : kept) - 1;
		if (grid.sides[0] * grid.sides[1] * grid.sides[2] < MAX_CELLS)
			EXPECT(!set_fits(&grid, (1U << items.count) - 1, 0), "round %d", round);
	}
}

/* These bins are exactly full, so any error upward shows. One more tiny box must add a bin. */
static void
full_bins_are_counted_exactly(void)
{
	Random random = {3};

	for (int round = 0; round < 120; round++)
	{
		const Problem *problem = round % 2 ? &strip_problem : &bin_problem;
		int dims = 2 + (int) random_below(&random, round % 8 < 2 ? MAX_BOX_DIMS - 1 : 2);
		Tick high = round % 3 ? MAX_CAPACITY : 1000;
		Spec spec = random_spec(problem, dims, high / 2, high, &random);
		Tick size[MAX_BOX_DIMS];
		Tick optimum = 0;
		ItemList items;

		memcpy(size, spec.capacity, sizeof(size));
		size[dims - 1] = problem->strip ? high : size[dims - 1];
		items_init(&items, &spec);
		for (int64_t bins = 1 + random_below(&random, 60); bins > 0; bins--)
		{
			cut_into_boxes(&spec, size, round / 2 % CUT_STYLES, 1 + round % 13, &random, &items);
			optimum += problem->strip ? high : 1;
		}
		EXPECT(offline_lower_bound(&spec, &items) <= optimum, "round %d", round);
		EXPECT(problem->strip || offline_lower_bound(&spec, &items) == optimum, "round %d", round);
		EXPECT(tallied(&spec, &items) == optimum, "round %d", round);
		items_append(&items);
		for (int axis = 0; axis < dims; axis++)
			items_at(&items, items.count - 1)->extent[axis] = 1;
		EXPECT(tallied(&spec, &items) == optimum + 1, "round %d", round);
	}
}

static Tick
tallied_copies(const Problem *problem, const Tick *capacity, const Tick *size, int copies)
{
	Spec spec = spec_of_sides(problem, 2, capacity);
	ItemList items;

	items_init(&items, &spec);
	while (items.count < copies)
		memcpy(items_append(&items)->extent, size, 2 * sizeof(Tick));
	return tallied(&spec, &items);
}

static void
tallies_know_more_than_volume(void)
{
	const Tick bin[] = {300, 300};

	EXPECT(tallied_copies(&vector_problem, bin, (Tick[]){100, 0}, 30) == 10, "thirds");
	EXPECT(tallied_copies(&vector_problem, bin, (Tick[]){100, 0}, 31) == 11, "thirds");
	EXPECT(tallied_copies(&vector_problem, bin, (Tick[]){1, 101}, 31) == 16, "over a third");
	EXPECT(tallied_copies(&vector_problem, bin, (Tick[]){0, 0}, 5) == 1, "nothing needs a bin");
	EXPECT(tallied_copies(&bin_problem, bin, (Tick[]){0, 0}, 0) == 0, "no items");
	EXPECT(tallied_copies(&bin_problem, bin, (Tick[]){151, 151}, 9) == 9, "over a half");
	EXPECT(tallied_copies(&bin_problem, bin, (Tick[]){151, 3}, 1000) == 10, "wide slivers");
	EXPECT(tallied_copies(&strip_problem, bin, (Tick[]){151, 7}, 9) == 63, "wide items");
	EXPECT(tallied_copies(&strip_problem, bin, (Tick[]){0, MAX_STRIP_LENGTH - 1}, 3) ==
			   MAX_STRIP_LENGTH - 1,
		   "the longest item");
}

static void
append_many(ItemList *items, const Spec *spec, const Tick *size, Tick weight, int copies)
{
	for (; copies > 0; copies--)
	{
		PackItem *item = items_append(items);

		memcpy(item->extent, size, sizeof(Tick) * (size_t) spec->dims);
		item->weight = weight;
	}
}

/* In each case 100 items are alone, and the others fill 50 bins. */
static void
items_that_are_alone_waste_the_rest_of_their_bins(void)
{
	static const struct
	{
		const Problem *problem;
		Tick dims;
		Tick capacity[3];
		Tick max_weight;
		Tick alone[4]; /* the last number is the weight */
		Tick other[4];
		int others;
	} cases[] = {
		{&vector_problem, 2, {64, 256}, 0, {32, 256}, {4, 1}, 800},
		{&vector_problem, 2, {256, 64}, 0, {253, 8}, {4, 4}, 800},
		{&vector_problem, 3, {96, 10, 384}, 0, {10, 0, 384}, {6, 0, 12}, 800},
		{&vector_problem, 1, {640}, 0, {610}, {40}, 800},
		{&bin_problem, 2, {100, 100}, 0, {92, 92}, {10, 10}, 5000},
		{&bin_problem, 2, {100, 100}, 1000, {10, 10, 0, 1000}, {25, 25, 0, 1}, 800},
	};

	for (int i = 0; i < (int) (sizeof(cases) / sizeof(cases[0])); i++)
	{
		Spec spec = spec_of_sides(cases[i].problem, (int) cases[i].dims, cases[i].capacity);
		ItemList items;

		spec.max_weight = cases[i].max_weight;
		items_init(&items, &spec);
		append_many(&items, &spec, cases[i].alone, cases[i].alone[3], 100);
		append_many(&items, &spec, cases[i].other, cases[i].other[3], cases[i].others);
		EXPECT(offline_lower_bound(&spec, &items) == 150, "case %d", i);
		EXPECT(tallied(&spec, &items) == 150, "case %d", i);
	}
}

static void
a_tally_of_format_1_stays_true(void)
{
	Spec spec = spec_of_sides(&vector_problem, 2, (Tick[]){64, 256});
	size_t old_bytes = sizeof(uint64_t) * (size_t) tally_words_of_format_1(&spec);
	uint64_t whole[MAX_TALLY_WORDS] = {0};
	uint64_t old[MAX_TALLY_WORDS] = {0};
	ItemList items;

	items_init(&items, &spec);
	append_many(&items, &spec, (Tick[]){1, 256}, 0, 10);
	append_many(&items, &spec, (Tick[]){8, 1}, 0, 80);
	for (int32_t index = 0; index < items.count; index++)
		tally_add(&spec, whole, items_at(&items, index));
	memcpy(old, whole, old_bytes);
	EXPECT(tally_equal(&spec, old, whole), "the same items");
	EXPECT(tally_bound(&spec, whole) == 20 && tally_bound(&spec, old) == 11, "it knows less");
	for (int32_t index = 0; index < items.count; index++)
	{
		tally_remove(&spec, old, items_at(&items, index));
		EXPECT(tally_bound(&spec, old) <= 11 && !tally_equal(&spec, old, whole), "%d", index);
	}
	for (int32_t index = 0; index < items.count; index++)
		tally_add(&spec, old, items_at(&items, index));
	EXPECT(memcmp(old, whole, sizeof(old)) == 0, "once empty, it has all sums");
}

static void
departures_undo_arrivals(void)
{
	Random random = {4};

	for (int round = 0; round < 300; round++)
	{
		const Problem *problem = round % 2 ? &strip_problem : &bin_problem;
		Spec spec = random_spec(problem, 2 + round % 7, 5, MAX_CAPACITY, &random);
		uint64_t damaged[MAX_TALLY_WORDS];
		uint64_t tally[MAX_TALLY_WORDS];
		ItemList items;

		spec.max_weight = problem->strip ? 0 : MAX_CAPACITY;
		items = random_items(&spec, 10, &random);
		for (int word = 0; word < MAX_TALLY_WORDS; word++)
			damaged[word] = tally[word] = round % 3 ? random_next(&random) : 0;
		for (int32_t index = 0; index < items.count; index++)
			tally_add(&spec, tally, items_at(&items, index));
		EXPECT(tally_bound(&spec, tally) > 0, "round %d", round);
		EXPECT(tally[tally_words(&spec)] == damaged[tally_words(&spec)], "round %d", round);
		for (int32_t index = 0; index < items.count; index++)
		{
			PackItem *item = items_at(&items, index);

			spec_turn(&spec, item->extent, index % spec_turns(&spec), item->extent);
			tally_remove(&spec, tally, item);
		}
		EXPECT(memcmp(tally, damaged, sizeof(tally)) == 0, "round %d", round);
	}
}

int
main(void)
{
	RUN(bins_are_never_overestimated);
	RUN(vectors_are_never_overestimated);
	RUN(strips_are_never_overestimated);
	RUN(full_bins_are_counted_exactly);
	RUN(tallies_know_more_than_volume);
	RUN(items_that_are_alone_waste_the_rest_of_their_bins);
	RUN(a_tally_of_format_1_stays_true);
	RUN(departures_undo_arrivals);
	return tests_done();
}
