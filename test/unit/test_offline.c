/*
 * test_offline.c
 *	  What offline_pack() promises, for every problem.
 */
#include <math.h>
#include <string.h>

#include "cuts.h"
#include "harness.h"
#include "packing/model/turns.h"
#include "packing/util/ratios.h"
#include "packing/problems/problems.h"
#include "packs.h"

#define WORK 600000

typedef struct Job
{
	Spec spec;
	ItemList items;
	int64_t work;
} Job;

/* Every shape of spec in turn, with every kind of size; some bins have a weight limit. */
static Job
draw_job(Random *random, int trial)
{
	Job job = {.spec = draw_spec(random, trial % SPEC_SHAPES), .work = WORK};
	SizeKind kind = (SizeKind) (trial / SPEC_SHAPES % SIZE_KINDS);
	int32_t count = (int32_t) random_below(random, trial % 3 == 0 ? 10 : 70);

	job.items = draw_items(random, &job.spec, kind, count, 1 + (int32_t) random_below(random, 3));
	if (job.spec.problem->geometric && !job.spec.problem->strip && trial % 5 == 0)
	{
		job.spec.max_weight = 20;
		for (int32_t index = 0; index < count; index++)
			items_at(&job.items, index)->weight = random_below(random, 12);
	}
	return job;
}

static ItemList
shuffled(const Spec *spec, const ItemList *items, Random *random)
{
	ItemList copy;

	items_init(&copy, spec);
	for (int32_t index = 0; index < items->count; index++)
	{
		int32_t place = (int32_t) random_below(random, index + 1);

		(void) items_append(&copy);
		memmove(items_at(&copy, index), items_at(&copy, place), copy.stride);
		memcpy(items_at(&copy, place), items_at(items, index), copy.stride);
	}
	return copy;
}

/* Of the set of placements, whatever their order. */
static uint64_t
fingerprint(const Spec *spec, const ItemList *items)
{
	int numbers = spec->dims * (spec->problem->geometric ? 2 : 1);
	uint64_t sum = 0;

	for (int32_t index = 0; index < items->count; index++)
	{
		const PackItem *item = items_at(items, index);
		Random hash = {(uint64_t) item->weight << 32 | (uint64_t) item->bin};

		for (int number = 0; number < numbers; number++)
			hash.state = random_next(&hash) + (uint64_t) item->extent[number];
		sum += random_next(&hash);
	}
	return sum;
}

static void
row_order_does_not_matter(void)
{
	Random random = {1};

	for (int trial = 0; trial < SPEC_SHAPES * SIZE_KINDS; trial++)
	{
		Job job = draw_job(&random, trial);
		ItemList other = shuffled(&job.spec, &job.items, &random);

		(void) pack_checked(&job.spec, &job.items, job.work);
		(void) pack_checked(&job.spec, &other, job.work);
		EXPECT(fingerprint(&job.spec, &job.items) == fingerprint(&job.spec, &other), "trial %d",
			   trial);
	}
}

static void
more_work_is_never_worse(void)
{
	Random random = {2};
	int gains = 0;

	for (int trial = 0; trial < SPEC_SHAPES * SIZE_KINDS; trial++)
	{
		Job job = draw_job(&random, trial);
		Tick cost = INT64_MAX;

		for (int64_t work = 0; work < 4 * job.work; work = 3 * work + 15000)
		{
			ItemList items = shuffled(&job.spec, &job.items, &random);
			OfflineResult result = pack_checked(&job.spec, &items, work);

			EXPECT(result.cost <= cost, "trial %d, work %d", trial, (int) work);
			gains += work > 0 && result.cost < cost;
			cost = result.cost;
		}
		EXPECT(offline_lower_bound(&job.spec, &job.items) <= cost, "trial %d", trial);
	}
	EXPECT(gains > 0, "no search gained");
}

static void
rotation_is_never_worse(void)
{
	Random random = {3};
	int gains = 0;

	for (int trial = 0; trial < 3 * SPEC_SHAPES * SIZE_KINDS; trial++)
	{
		Job job = draw_job(&random, trial);
		Spec fixed = job.spec;
		Tick fixed_cost;
		Tick cost;

		if (!job.spec.rotate)
			continue;
		fixed.rotate = fixed.upright = false;
		fixed_cost = pack_checked(&fixed, &job.items, trial % 2 * job.work).cost;
		cost = pack_checked(&job.spec, &job.items, trial % 2 * job.work).cost;
		EXPECT(cost <= fixed_cost, "trial %d", trial);
		gains += cost < fixed_cost;
	}
	EXPECT(gains > 10, "only %d gains", gains);
}

static void
free_rotation_is_never_worse_than_upright(void)
{
	Random random = {5};
	int gains = 0;

	for (int trial = 0; trial < 200; trial++)
	{
		Spec spec =
			spec_of_sides(trial % 2 == 0 ? &strip_problem : &bin_problem, 3, (Tick[]){9, 14, 11});
		ItemList items = draw_items(&random, &spec, SIZES_UNIFORM, 5 + trial % 20, 3);
		ItemList same = shuffled(&spec, &items, &random);
		Tick upright_cost;
		Tick cost;

		spec.rotate = true;
		cost = pack_checked(&spec, &items, 30000).cost;
		spec.upright = true;
		upright_cost = pack_checked(&spec, &same, 30000).cost;
		EXPECT(cost <= upright_cost, "trial %d", trial);
		gains += cost < upright_cost;
	}
	EXPECT(gains > 10, "only %d gains", gains);
}

/* Gives most items a random set of turns, with one in it that fits. */
static void
draw_turns(Random *random, Job *job)
{
	Spec free = job->spec;

	turns_set_spec(&free, TURNS_ANY);
	for (int32_t index = 0; index < job->items.count; index++)
	{
		PackItem *item = items_at(&job->items, index);
		TurnSet turns = (TurnSet) (random_next(random) & turns_of_spec(&free));

		if (turns_first_fitting(&free, turns, item->extent, free.capacity) >= 0)
			item->turns = turns;
	}
}

static bool
is_turned_as_allowed(const Spec *spec, const PackItem *given, const PackItem *placed)
{
	for (int turn = 0; turn < MAX_TURNS; turn++)
	{
		Tick extent[MAX_BOX_DIMS];

		if (!turns_has(turns_of_item(spec, given), turn))
			continue;
		spec_turn(spec, given->extent, turn, extent);
		if (memcmp(extent, placed->extent, sizeof(Tick) * (size_t) spec->dims) == 0)
			return true;
	}
	return false;
}

static void
items_keep_to_their_own_turns(void)
{
	Random random = {6};
	int turned = 0;

	for (int trial = 0; trial < 3 * SPEC_SHAPES * SIZE_KINDS; trial++)
	{
		Job job = draw_job(&random, trial);
		ItemList placed;

		if (!job.spec.problem->rotatable || job.spec.dims < 2 || job.spec.dims > 3)
			continue;
		draw_turns(&random, &job);
		items_init(&placed, &job.spec);
		for (int32_t index = 0; index < job.items.count; index++)
			items_append_copy(&placed, items_at(&job.items, index));
		(void) pack_checked(&job.spec, &placed, job.work);
		for (int32_t index = 0; index < placed.count; index++)
		{
			const PackItem *given = items_at(&job.items, index);

			EXPECT(is_turned_as_allowed(&job.spec, given, items_at(&placed, index)), "trial %d",
				   trial);
			turned += !job.spec.rotate && given->extent[0] != items_at(&placed, index)->extent[0];
		}
	}
	EXPECT(turned > 100, "only %d items turned against the spec", turned);
}

static void
work_grows_with_effort_and_items(void)
{
	for (const Problem *const *problem = problems; *problem != NULL; problem++)
		for (int32_t items = 1; items <= MAX_ITEMS; items *= 10)
		{
			Spec fast = {.problem = *problem, .effort = EFFORT_FAST};
			Spec balanced = {.problem = *problem, .effort = EFFORT_BALANCED};
			Spec best = {.problem = *problem, .effort = EFFORT_BEST};
			int64_t work = offline_work(&balanced, items);

			EXPECT(offline_work(&fast, items) == 0, "%d items", items);
			EXPECT(work > offline_work(&balanced, items - 1), "%d items", items);
			EXPECT(work < offline_work(&best, items), "%d items", items);
			balanced.rotate = true;
			EXPECT(work == offline_work(&balanced, items), "%d items", items);
		}
}

/* With this budget, a search that did not poll would never end. */
static void
long_searches_report_and_can_be_cancelled(void)
{
	Random random = {4};
	int cancelled = 0;

	for (int shape = 0; shape < SPEC_SHAPES; shape++)
	{
		Job job = {.spec = draw_spec(&random, shape)};
		int64_t reports = host_progress_reports();
		size_t bytes;
		Arena *arena;
		Arena *outer;
		bool stopped;

		job.items = draw_items(&random, &job.spec, SIZES_SMALL, 300, 1);
		bytes = host_bytes_in_use();
		arena = arena_create();
		outer = arena_switch(arena);
		stopped = pack_is_cancelled(&job.spec, &job.items, 60);
		arena_switch(outer);
		arena_delete(arena);
		EXPECT(host_bytes_in_use() == bytes, "shape %d", shape);
		if (!stopped)
			continue;
		EXPECT(host_progress_reports() > reports, "shape %d", shape);
		for (int32_t index = 0; index < job.items.count; index++)
			EXPECT(items_at(&job.items, index)->bin == 0, "shape %d has placed an item", shape);
		cancelled++;
	}
	EXPECT(cancelled > 0, "every search met its bound");
}

static void
ratios_agree_with_the_maths_library(void)
{
	for (int dims = 1; dims <= MAX_DIMS; dims++)
		EXPECT(fabs(log_of_ratio(dims + 1, 2) - log((dims + 1) / 2.0)) < 1e-13, "%d", dims);
	EXPECT(fabs(log_of_ratio(2, 1) - M_LN2) < 1e-15, "ln 2");
	EXPECT(fabs(harmonic_ratio(MAX_BOX_DIMS) - pow(1.69103, MAX_BOX_DIMS - 1)) < 1e-12,
		   "the power");
}

int
main(void)
{
	RUN(row_order_does_not_matter);
	RUN(more_work_is_never_worse);
	RUN(rotation_is_never_worse);
	RUN(free_rotation_is_never_worse_than_upright);
	RUN(items_keep_to_their_own_turns);
	RUN(work_grows_with_effort_and_items);
	RUN(long_searches_report_and_can_be_cancelled);
	RUN(ratios_agree_with_the_maths_library);
	return tests_done();
}
