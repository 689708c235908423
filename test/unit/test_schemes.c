/*
 * test_schemes.c
 *	  The approximation schemes for boxes, each alone: valid, near the optimum, and cancellable.
 */
#include <string.h>

#include "cuts.h"
#include "draw.h"
#include "harness.h"
#include "packing/model/check.h"
#include "packing/offline/offline.h"
#include "packing/offline/schemes/kenyon_remila.h"
#include "packing/offline/schemes/schemes.h"
#include "packing/problems/problems.h"

/* Has many small divisors, so that it can be cut into cubes. */
#define SIDE 7560000

typedef struct Case
{
	const Scheme *scheme;
	const Problem *problem;
	int dims;
	bool rotate;
} Case;

static const Case cases[] = {
	{&kenyon_remila_scheme, &strip_problem, 2, false},
	{&jansen_van_stee_scheme, &strip_problem, 2, true},
	{&caprara_strip_scheme, &strip_problem, 3, false},
	{&caprara_strip_scheme, &strip_problem, 3, true},
	{&caprara_bin_scheme, &bin_problem, 2, false},
	{&caprara_bin_scheme, &bin_problem, 3, false},
	{&bansal_khan_scheme, &bin_problem, 2, false},
	{&bansal_khan_scheme, &bin_problem, 2, true},
	{&bansal_cubes_scheme, &cube_bin_problem, 2, false},
	{&bansal_cubes_scheme, &cube_bin_problem, 3, false},
	{&harren_scheme, &cube_strip_problem, 2, false},
	{&harren_scheme, &cube_strip_problem, 3, false},
};

#define CASES ((int) (sizeof(cases) / sizeof(cases[0])))

static Spec
spec_of_case(const Case *test)
{
	Spec spec = spec_of_sides(test->problem, test->dims, (Tick[]){SIDE, SIDE, SIDE});

	spec.scheme = test->scheme;
	spec.rotate = test->rotate;
	spec.effort = EFFORT_FAST;
	return spec;
}

static OfflineResult
pack_and_check(const Spec *spec, ItemList *items)
{
	OfflineResult result = offline_pack(spec, items, 0);
	const char *name = spec->scheme->name;

	EXPECT(check_items(spec, items, NULL, NULL) == 0, "%s, %d items", name, items->count);
	EXPECT(items_cost(spec, items) == result.cost, "%s, %d items", name, items->count);
	EXPECT(result.lower_bound <= result.cost, "%s, %d items", name, items->count);
	return result;
}

/* Returns the optimum. */
static Tick
cut_full_bins(const Spec *spec, int bins, CutStyle style, Random *random, ItemList *items)
{
	items_init(items, spec);
	for (int bin = 0; bin < bins; bin++)
	{
		int32_t pieces = 2 + (int32_t) random_below(random, 20);

		if (spec->problem->cubes)
			cut_into_cubes(spec, SIDE, pieces * (bin % 40 ? 8 : 400), random, items);
		else
			cut_into_boxes(spec, (Tick[]){SIDE, SIDE, SIDE}, style, pieces, random, items);
	}
	return spec->problem->strip ? (Tick) bins * SIDE : bins;
}

static void
each_meets_its_ratio_on_cut_bins(void)
{
	Random random = {1};

	for (int i = 0; i < CASES; i++)
		for (int style = 0; style < (cases[i].problem->cubes ? 1 : CUT_STYLES); style++)
		{
			Spec spec = spec_of_case(&cases[i]);
			ItemList items;
			Tick optimum = cut_full_bins(&spec, 400, style, &random, &items);
			OfflineResult result = pack_and_check(&spec, &items);
			double ratio = (double) result.cost / (double) optimum;

			EXPECT(ratio <= spec.problem->gamma(&spec) + spec.epsilon, "case %d, style %d: %g", i,
				   style, ratio);
			EXPECT(result.lower_bound <= optimum, "case %d, style %d", i, style);
			items_free(&items);
		}
}

/* Cubes cut from a grid have few sizes. Shrinking each a little makes the schemes round. */
static void
cube_schemes_round_well(void)
{
	Random random = {5};

	for (int i = 0; i < CASES; i++)
	{
		Spec spec = spec_of_case(&cases[i]);
		ItemList items;
		OfflineResult result;

		if (!spec.problem->cubes)
			continue;
		cut_full_bins(&spec, 200, CUT_ANYWHERE, &random, &items);
		for (int32_t item = 0; item < items.count; item++)
		{
			Tick *extent = items_at(&items, item)->extent;
			Tick side = extent[0] - random_below(&random, 1 + extent[0] / 50);

			for (int axis = 0; axis < spec.dims; axis++)
				extent[axis] = side;
		}
		result = pack_and_check(&spec, &items);
		EXPECT((double) result.cost <= (1 + spec.epsilon) * (double) result.lower_bound, "case %d",
			   i);
	}
}

static void
each_packs_awkward_input(void)
{
	Random random = {2};
	int packed = 0;

	for (int round = 0; round < 6 * SPEC_SHAPES * SIZE_KINDS; round++)
	{
		Spec spec = draw_spec(&random, round % SPEC_SHAPES);
		int64_t count = 1 + random_below(&random, round % 7 == 0 ? 200 : 12);
		ItemList items;

		spec.effort = EFFORT_FAST;
		if (round % 5 == 0)
			spec.epsilon = 1e-9;
		items_init(&items, &spec);
		while (items.count < count)
			draw_size(&random, &spec, round / SPEC_SHAPES % SIZE_KINDS,
					  items_append(&items)->extent);
		for (const Scheme *const *scheme = spec.problem->schemes; *scheme != NULL; scheme++)
			if (spec.problem->geometric && (*scheme)->unsuited(&spec) == NULL)
			{
				spec.scheme = *scheme;
				pack_and_check(&spec, &items);
				packed++;
			}
		items_free(&items);
	}
	EXPECT(packed > 500, "only %d were packed", packed);
}

static ItemList
copies_of(const Spec *spec, const Tick (*sizes)[2], int kinds, int copies)
{
	ItemList items;

	items_init(&items, spec);
	for (int i = 0; i < kinds * copies; i++)
		memcpy(items_append(&items)->extent, sizes[i % kinds], sizeof(sizes[0]));
	return items;
}

/* First fit decreasing needs 11 rows where 9 will do. */
static void
the_lp_beats_first_fit(void)
{
	static const Tick sizes[][2] = {{51, 1}, {51, 1}, {27, 1}, {27, 1}, {26, 1},
									{26, 1}, {23, 1}, {23, 1}, {23, 1}, {23, 1}};
	Spec strip = spec_of_sides(&strip_problem, 2, (Tick[]){100});
	Spec bin = spec_of_sides(&bin_problem, 2, (Tick[]){1, 100});
	ItemList items = copies_of(&strip, sizes, 10, 300);

	strip.scheme = &kenyon_remila_scheme;
	EXPECT(pack_and_check(&strip, &items).cost == 900, "in a strip");
	for (int32_t i = 0; i < items.count; i++)
		memcpy(items_at(&items, i)->extent, (Tick[]){1, sizes[i % 10][0]}, sizeof(sizes[0]));
	bin.scheme = &caprara_bin_scheme;
	EXPECT(pack_and_check(&bin, &items).cost == 900, "as layers");
}

/* Either turn alone wastes a fifth of the strip or more, and one of each wastes nothing. */
static void
the_lp_mixes_turns(void)
{
	Spec spec = spec_of_sides(&strip_problem, 2, (Tick[]){100});
	ItemList items = copies_of(&spec, (const Tick[][2]){{61, 39}}, 1, 2000);
	Tick area = 61 * 39 * 20;

	spec.rotate = true;
	spec.scheme = &jansen_van_stee_scheme;
	EXPECT(pack_and_check(&spec, &items).cost <= area + area / 100, "both turns are used");
}

/* With unit heights the optimum is that of packing the widths into bins. */
static Tick
fewest_rows(const ItemList *items, Tick width)
{
	Tick fewest[1 << 9] = {0};

	for (unsigned set = 1; set < 1U << items->count; set++)
	{
		Tick sum = 0;

		for (int i = 0; i < items->count; i++)
			sum += (set >> i & 1) * items_at(items, i)->extent[0];
		fewest[set] = sum <= width ? 1 : items->count;
		for (unsigned part = (set - 1) & set; part > 0; part = (part - 1) & set)
			if (fewest[part] + fewest[set ^ part] < fewest[set])
				fewest[set] = fewest[part] + fewest[set ^ part];
	}
	return fewest[(1 << items->count) - 1];
}

static void
the_lp_bound_is_never_too_high(void)
{
	Random random = {3};

	for (int round = 0; round < 300; round++)
	{
		Tick width = round % 2 ? 30 : MAX_CAPACITY;
		Spec spec = spec_of_sides(&strip_problem, 2, &width);
		ItemList items;

		spec.scheme = &kenyon_remila_scheme;
		items_init(&items, &spec);
		while (items.count < 9)
			memcpy(items_append(&items)->extent,
				   (Tick[]){width / 6 + random_below(&random, width / 2), 1}, 2 * sizeof(Tick));
		EXPECT(pack_and_check(&spec, &items).lower_bound <= fewest_rows(&items, width), "round %d",
			   round);
	}
}

static Tick
pack_without_work(const Instance *instance, Layout *layout)
{
	Budget none = {0};

	return instance->spec.rotate ? jansen_van_stee_within(instance, &none, layout)
								 : kenyon_remila_within(instance, &none, layout);
}

static void
strips_are_valid_without_an_lp_solution(void)
{
	static const Scheme starved = {"starved", "", scheme_suits_all, pack_without_work};
	Random random = {6};

	for (int i = 0; i < 2; i++)
	{
		Spec spec = spec_of_case(&cases[i]);
		ItemList items;
		Tick optimum = cut_full_bins(&spec, 200, CUT_ANYWHERE, &random, &items);

		spec.scheme = &starved;
		EXPECT(pack_and_check(&spec, &items).cost < 2 * optimum, "case %d", i);
	}
}

typedef struct Job
{
	Spec spec;
	ItemList items;
} Job;

static void
pack_job(void *argument)
{
	Job *job = argument;

	offline_pack(&job->spec, &job->items, 0);
}

/* The leak checker would see what GLPK had left behind. */
static void
a_cancel_leaves_nothing_behind(void)
{
	Random random = {4};

	for (int i = 0; i < CASES; i++)
	{
		Job job = {.spec = spec_of_case(&cases[i])};
		int ending = CANCELLED;
		int64_t polls = 1;

		cut_full_bins(&job.spec, 400, CUT_ANYWHERE, &random, &job.items);
		for (; ending == CANCELLED; polls *= 8)
		{
			size_t before = host_bytes_in_use();
			Arena *arena = arena_create();
			Arena *outer = arena_switch(arena);

			host_cancel_at_poll(polls);
			ending = host_try(pack_job, &job);
			host_cancel_at_poll(0);
			arena_switch(outer);
			arena_delete(arena);
			EXPECT(host_bytes_in_use() == before, "case %d", i);
		}
		EXPECT(ending == NO_FAILURE && polls > 8, "case %d", i);
		EXPECT(check_items(&job.spec, &job.items, NULL, NULL) == 0, "case %d", i);
	}
}

static void
unsuited_specs_are_refused(void)
{
	Spec flat = spec_of_sides(&strip_problem, 2, (Tick[]){1});
	Spec solid = spec_of_sides(&strip_problem, 3, (Tick[]){1, 1});
	Spec line = spec_of_sides(&bin_problem, 1, (Tick[]){1});

	EXPECT(strstr(jansen_van_stee_scheme.unsuited(&flat), "kenyon_remila"), "no rotation");
	flat.rotate = true;
	EXPECT(strstr(kenyon_remila_scheme.unsuited(&flat), "jansen_van_stee"), "rotation");
	EXPECT(strstr(kenyon_remila_scheme.unsuited(&solid), "caprara"), "three dimensions");
	EXPECT(caprara_bin_scheme.unsuited(&line) && bansal_khan_scheme.unsuited(&line), "only one");
}

int
main(void)
{
	RUN(each_packs_awkward_input);
	RUN(each_meets_its_ratio_on_cut_bins);
	RUN(cube_schemes_round_well);
	RUN(the_lp_beats_first_fit);
	RUN(the_lp_mixes_turns);
	RUN(the_lp_bound_is_never_too_high);
	RUN(strips_are_valid_without_an_lp_solution);
	RUN(a_cancel_leaves_nothing_behind);
	RUN(unsuited_specs_are_refused);
	return tests_done();
}
