/*
 * test_bin_search.c
 *	  The search for boxes in bins: sound for every spec, optimal where the optimum is known.
 */
#include <string.h>

#include "cuts.h"
#include "harness.h"
#include "packing/problems/problems.h"
#include "packs.h"

#define MILLION INT64_C(1000000)

static Spec
bin_spec(int dims, const Tick *sides, bool rotate)
{
	Spec spec = spec_of_sides(&bin_problem, dims, sides);

	spec.rotate = rotate;
	return spec;
}

static void
append_boxes(const Spec *spec, ItemList *items, const Tick *size, int32_t count, Tick weight)
{
	for (int32_t i = 0; i < count; i++)
	{
		PackItem *item = items_append(items);

		item->weight = weight;
		spec_turn(spec, size, 0, item->extent);
	}
}

static ItemList
equal_boxes(const Spec *spec, const Tick *size, int32_t count)
{
	ItemList items;

	items_init(&items, spec);
	append_boxes(spec, &items, size, count, 0);
	return items;
}

/* Sides run from 1 to the capacity over "divisor"; each size comes up to "repeats" times. */
static ItemList
random_boxes(const Spec *spec, int32_t count, Tick divisor, int32_t repeats, Random *random)
{
	ItemList items;

	items_init(&items, spec);
	while (items.count < count)
	{
		Tick size[MAX_BOX_DIMS] = {0};

		for (int axis = 0; axis < spec->dims; axis++)
			size[axis] = 1 + random_below(random, (spec->capacity[axis] + divisor - 1) / divisor);
		append_boxes(spec, &items, size, 1 + (int32_t) random_below(random, repeats),
					 random_below(random, spec->max_weight / 3 + 1));
	}
	return items;
}

/* Packs a copy, so that the items keep their turns, and checks it. */
static OfflineResult
pack(const Spec *spec, const ItemList *items, int64_t work)
{
	ItemList copy;
	OfflineResult result;

	items_init(&copy, spec);
	for (int32_t i = 0; i < items->count; i++)
		items_append_copy(&copy, items_at(items, i));
	result = pack_checked(spec, &copy, work);
	for (int32_t i = 0; i < items->count && spec->upright; i++)
		EXPECT(items_at(&copy, i)->extent[2] == items_at(items, i)->extent[2], "a box fell over");
	items_free(&copy);
	return result;
}

/* Half of the capacities are too long for the lanes of a word. */
static Spec
random_spec(Random *random)
{
	int dims = 1 + (int) random_below(random, random_below(random, 3) == 0 ? MAX_BOX_DIMS : 3);
	Tick longest = random_below(random, 2) == 0 ? 40 : MAX_CAPACITY;
	Tick sides[MAX_BOX_DIMS] = {0};
	Spec spec;

	for (int axis = 0; axis < dims; axis++)
		sides[axis] = longest / 4 + random_below(random, longest - longest / 4);
	spec = bin_spec(dims, sides, (dims == 2 || dims == 3) && random_below(random, 2) == 0);
	spec.upright = spec.rotate && dims == 3 && random_below(random, 2) == 0;
	spec.max_weight = random_below(random, 3) == 0 ? 1 + random_below(random, longest) : 0;
	return spec;
}

static void
more_work_is_sound_and_never_worse(void)
{
	Random random = {1};
	int gains = 0;

	for (int round = 0; round < 120; round++)
	{
		Spec spec = random_spec(&random);
		int32_t count = 2 + (int32_t) random_below(&random, round % 2 == 0 ? 14 : 120);
		ItemList items =
			random_boxes(&spec, count, 1 + round % 3, round % 5 == 0 ? 20 : 1, &random);
		Tick first = pack(&spec, &items, 0).cost;
		Tick cost = first;

		for (int64_t work = 1000; work <= MILLION; work *= 9)
		{
			Tick next = pack(&spec, &items, work).cost;

			EXPECT(next <= cost, "round %d got worse at %lld", round, (long long) work);
			cost = next;
		}
		gains += cost < first;
	}
	EXPECT(gains >= 10, "only %d instances gained", gains);
}

/* Boxes that fit only when turned are among them, since the bins are not square. */
static void
the_lp_combines_a_few_sizes_for_every_spec(void)
{
	Random random = {9};
	int wins = 0;

	for (int round = 0; round < 40; round++)
	{
		Spec spec = random_spec(&random);
		ItemList items;

		spec.max_weight = 0;
		items = random_boxes(&spec, 2000, 1 + round % 2, 300, &random);
		wins += strcmp(pack(&spec, &items, 8 * MILLION).algorithm, "configuration_lp") == 0 &&
				spec.dims > 1;
	}
	EXPECT(wins >= 8, "it won only %d times", wins);
}

static void
large_layouts_improve_window_by_window(void)
{
	Random random = {2};

	for (int dims = 2; dims <= 3; dims++)
	{
		Spec spec = bin_spec(dims, (Tick[]){MAX_CAPACITY, 1000, 1000}, false);
		ItemList items = random_boxes(&spec, 4000, 1, 1, &random);

		EXPECT(pack(&spec, &items, 30 * MILLION).cost < pack(&spec, &items, 0).cost,
			   "no gain in %d dimensions", dims);
	}
}

/* The pieces fill their bins exactly, so a proof that they need more would be false. */
static void
few_pieces_go_back_into_their_bins(void)
{
	static const Tick sides[] = {1000003, 700001, 900001, 800011};
	Random random = {3};

	for (int round = 0; round < 120; round++)
	{
		int dims = 2 + round % 3;
		Tick bins = 1 + round / 3 % 2;
		Spec spec = bin_spec(dims, sides, dims < 4 && random_below(&random, 2) == 0);
		ItemList items;

		items_init(&items, &spec);
		for (Tick bin = 0; bin < bins; bin++)
			cut_into_boxes(&spec, sides, (CutStyle) random_below(&random, CUT_STYLES),
						   bins == 1 ? 7 : 5, &random, &items);
		EXPECT(pack(&spec, &items, 100 * MILLION).cost == bins, "round %d, of %d boxes", round,
			   items.count);
	}
}

/* With a hundredth to spare on each side. */
static void
tight_sheets_are_found_with_little_work(void)
{
	Random random = {10};
	int missed = 0;

	for (int round = 0; round < 60; round++)
	{
		Spec spec = bin_spec(2, (Tick[]){404, 606}, round % 2 == 0);
		Tick bins = 1 + round / 2 % 2;
		ItemList items;

		items_init(&items, &spec);
		for (Tick bin = 0; bin < bins; bin++)
			cut_into_boxes(&spec, (Tick[]){400, 600}, CUT_ANYWHERE, bins == 1 ? 18 : 10, &random,
						   &items);
		missed += pack(&spec, &items, 2 * MILLION).cost > bins;
	}
	EXPECT(missed <= 6, "%d of 60 took a sheet too many", missed);
}

/* A bit for each cell of a 4 x 4 x 2 bin that these sides cover from its corner. */
static uint32_t
cells_of(const Tick *side)
{
	uint32_t layer = 0;

	for (int cell = 0; cell < 16; cell++)
		layer |= (uint32_t) (cell % 4 < side[0] && cell / 4 < side[1]) << cell;

	return side[2] == 1 ? layer : layer | layer << 16;
}

/* Tries each turn and each cell for each box. */
static bool
fits_by_trial(const Spec *spec, const ItemList *items, int32_t next, uint32_t used)
{
	if (next == items->count)
		return true;
	for (int turn = 0; turn < spec_turns(spec); turn++)
	{
		Tick side[3];

		spec_turn(spec, items_at(items, next)->extent, turn, side);
		for (int at = 0; at < 32; at++)
			if (at % 4 + side[0] <= 4 && at / 4 % 4 + side[1] <= 4 && at / 16 + side[2] <= 2 &&
				(cells_of(side) << at & used) == 0 &&
				fits_by_trial(spec, items, next + 1, used | cells_of(side) << at))
				return true;
	}
	return false;
}

static void
proofs_agree_with_trying_every_place(void)
{
	Random random = {4};
	int proofs = 0;

	for (int round = 0; round < 1000; round++)
	{
		Spec spec = bin_spec(3, (Tick[]){4, 4, 2}, round % 2 == 0);
		ItemList items = random_boxes(&spec, 4, 1, spec.rotate ? 1 : 2, &random);
		OfflineResult result = pack(&spec, &items, MILLION);
		double volume = 0;

		for (int32_t i = 0; i < items.count; i++)
			volume += spec_volume(&spec, items_at(&items, i)->extent);
		EXPECT(result.cost == result.lower_bound, "round %d has no proof", round);
		EXPECT((result.cost == 1) == (volume <= 1 && fits_by_trial(&spec, &items, 0, 0)),
			   "round %d", round);
		proofs += result.lower_bound > offline_lower_bound(&spec, &items);
	}
	EXPECT(proofs > 0, "the search never had to raise a bound");
}

static void
equal_boxes_take_mixed_turns(void)
{
	Spec sheet = bin_spec(2, (Tick[]){114, 120}, true);
	Spec carton = bin_spec(3, (Tick[]){165, 225, 25}, true);
	Spec square = bin_spec(2, (Tick[]){5, 5}, true);
	ItemList labels = equal_boxes(&sheet, (Tick[]){24, 18}, 31 * 500);
	ItemList bottles = equal_boxes(&carton, (Tick[]){20, 69, 20}, 23);
	ItemList pinwheel = equal_boxes(&square, (Tick[]){3, 2}, 4);

	EXPECT(pack(&sheet, &labels, 20 * MILLION).cost == 500, "31 fit a sheet");
	EXPECT(pack(&carton, &bottles, MILLION).cost == 1, "23 fit a carton");
	EXPECT(pack(&square, &pinwheel, MILLION).cost == 1, "four fit around the centre");
}

static void
the_greedy_pass_is_tight_on_many_small_boxes(void)
{
	Random random = {5};

	for (int dims = 2; dims <= 3; dims++)
	{
		Spec spec = bin_spec(dims, (Tick[]){1000, 1000, 1000}, dims == 3);
		ItemList items = random_boxes(&spec, 20000, dims == 2 ? 5 : 3, 1, &random);
		OfflineResult result = pack(&spec, &items, 0);

		EXPECT((double) result.cost <= (dims == 2 ? 1.02 : 1.08) * (double) result.lower_bound,
			   "%lld bins against %lld", (long long) result.cost, (long long) result.lower_bound);
	}
}

/* A fifth of the boxes are twenty times as dense, and weight needs as many bins as volume. */
static void
dense_and_light_boxes_share_their_bins(void)
{
	Random random = {8};

	for (int trial = 0; trial < 4; trial++)
	{
		Spec spec = bin_spec(2 + trial % 2, (Tick[]){1000, 1000, 1000}, trial % 2 == 1);
		ItemList items = random_boxes(&spec, 6000, 3, 1, &random);
		OfflineResult result;

		spec.max_weight = 4800000;
		for (int32_t i = 0; i < items.count; i++)
			items_at(&items, i)->weight =
				(Tick) (spec_volume(&spec, items_at(&items, i)->extent) * (i % 5 == 0 ? 2e7 : 1e6));
		result = pack(&spec, &items, trial / 2 * 3 * MILLION);
		EXPECT((double) result.cost <= 1.12 * (double) result.lower_bound, "%lld bins against %lld",
			   (long long) result.cost, (long long) result.lower_bound);
	}
}

static void
tiny_boxes_share_one_huge_bin(void)
{
	Spec spec = bin_spec(3, (Tick[]){MAX_CAPACITY, MAX_CAPACITY, MAX_CAPACITY}, true);
	Random random = {6};
	ItemList items = random_boxes(&spec, 20000, MAX_CAPACITY / 1000, 3, &random);

	EXPECT(pack(&spec, &items, MILLION).cost == 1, "they need more than one");
}

static void
a_search_can_be_cancelled(void)
{
	Random random = {7};

	for (int dims = 2; dims <= MAX_BOX_DIMS; dims += 6)
	{
		Spec spec = bin_spec(dims, (Tick[]){99, 99, 99, 99, 99, 99, 99, 99}, false);
		ItemList items = random_boxes(&spec, 2000, 1, 1, &random);

		EXPECT(pack_is_cancelled(&spec, &items, 100), "in %d dimensions", dims);
	}
}

int
main(void)
{
	RUN(more_work_is_sound_and_never_worse);
	RUN(the_lp_combines_a_few_sizes_for_every_spec);
	RUN(large_layouts_improve_window_by_window);
	RUN(few_pieces_go_back_into_their_bins);
	RUN(tight_sheets_are_found_with_little_work);
	RUN(proofs_agree_with_trying_every_place);
	RUN(equal_boxes_take_mixed_turns);
	RUN(the_greedy_pass_is_tight_on_many_small_boxes);
	RUN(dense_and_light_boxes_share_their_bins);
	RUN(tiny_boxes_share_one_huge_bin);
	RUN(a_search_can_be_cancelled);
	return tests_done();
}
