/*
 * test_strip_search.c
 *	  What "auto" makes of boxes and cubes in a strip.
 */
#include <string.h>

#include "cuts.h"
#include "draw.h"
#include "harness.h"
#include "packing/problems/problems.h"
#include "packs.h"

#define MILLION INT64_C(1000000)

typedef struct Job
{
	Spec spec;
	ItemList items;
} Job;

static Job
empty_job(Spec spec)
{
	Job job = {.spec = spec};

	items_init(&job.items, &job.spec);
	return job;
}

/* Every bounded side has the same length. */
static Job
strip_job(int dims, Tick side, bool rotate)
{
	Tick sides[MAX_BOX_DIMS];
	Job job;

	for (int axis = 0; axis < dims; axis++)
		sides[axis] = side;
	job = empty_job(spec_of_sides(&strip_problem, dims, sides));
	job.spec.rotate = rotate;
	return job;
}

static void
add_copies(Job *job, int32_t copies, const Tick *size)
{
	append_copies(&job->spec, size, copies, &job->items);
}

static void
add_uniform(Job *job, int32_t count, Tick low, Tick high)
{
	Random random = {(uint64_t) count};

	for (int32_t item = 0; item < count; item++)
	{
		Tick *size = items_append(&job->items)->extent;

		for (int axis = 0; axis < job->spec.dims; axis++)
			size[axis] = low + random_below(&random, high - low + 1);
	}
}

static bool
is_turn_of(const Spec *spec, const Tick *size, const Tick *extent)
{
	Tick one[MAX_BOX_DIMS];
	Tick other[MAX_BOX_DIMS];

	spec_canonical_size(spec, size, one);
	spec_canonical_size(spec, extent, other);
	return memcmp(one, other, sizeof(Tick) * (size_t) spec->dims) == 0;
}

/* Packs a copy of the items, and checks all that must hold of any result. */
static OfflineResult
pack(const Job *job, int64_t work)
{
	const Spec *spec = &job->spec;
	OfflineResult result;
	ItemList items;

	items_init(&items, spec);
	for (int32_t index = 0; index < job->items.count; index++)
		items_append_copy(&items, items_at(&job->items, index));
	result = pack_checked(spec, &items, work);
	for (int32_t index = 0; index < items.count; index++)
		EXPECT(
			is_turn_of(spec, items_at(&job->items, index)->extent, items_at(&items, index)->extent),
			"item %d changed its size", index);
	items_free(&items);
	return result;
}

static void
expect_within(const Job *job, int64_t work, double ratio)
{
	OfflineResult result = pack(job, work);

	EXPECT((double) result.cost <= ratio * (double) result.lower_bound,
		   "%d items take %.4f times their bound", job->items.count,
		   (double) result.cost / (double) result.lower_bound);
}

static Job
draw_job(Random *random, int32_t count, int32_t repeats)
{
	SizeKind kind = (SizeKind) random_below(random, SIZE_KINDS);
	Job job;

	do
		job = empty_job(draw_spec(random, (int) random_below(random, SPEC_SHAPES)));
	while (!job.spec.problem->strip);
	while (job.items.count < count)
	{
		Tick size[MAX_BOX_DIMS];

		draw_size(random, &job.spec, kind, size);
		add_copies(&job, repeats, size);
	}
	return job;
}

static void
more_work_is_never_worse(void)
{
	Random random = {1};
	int gains = 0;

	for (int trial = 0; trial < 200; trial++)
	{
		int32_t count = 1 + (int32_t) random_below(&random, trial % 5 == 0 ? 120 : 25);
		Job job = draw_job(&random, count, trial % 3 == 0 ? 9 : 1);
		int64_t work = 1 + random_below(&random, MILLION / 4);
		Tick greedy = pack(&job, 0).cost;
		Tick some = pack(&job, work).cost;
		Tick more = pack(&job, 3 * work).cost;

		EXPECT(more <= some && some <= greedy, "trial %d got worse", trial);
		gains += more < greedy;
	}
	EXPECT(gains >= 25, "only %d trials improved", gains);
}

static void
hundreds_of_awkward_items_are_packed_soundly(void)
{
	Random random = {2};

	for (int trial = 0; trial < 24; trial++)
	{
		Job job = draw_job(&random, 200 + (int32_t) random_below(&random, 500), 1);

		(void) pack(&job, 4 * MILLION);
	}
}

static void
row_order_does_not_matter(void)
{
	for (int dims = 2; dims <= 4; dims++)
	{
		Job job = strip_job(dims, 100, dims == 3);
		Job reversed = strip_job(dims, 100, dims == 3);

		add_uniform(&job, 60, 5, 60);
		for (int32_t index = job.items.count - 1; index >= 0; index--)
			items_append_copy(&reversed.items, items_at(&job.items, index));
		EXPECT(pack(&job, 2 * MILLION).cost == pack(&reversed, 2 * MILLION).cost,
			   "it does in %d dimensions", dims);
	}
}

static void
small_puzzles_are_put_back_together(void)
{
	static const Tick block[] = {600, 600, 900};
	Random random = {3};

	for (int trial = 0; trial < 32; trial++)
	{
		int dims = trial < 24 ? 2 : 3;
		Job job = strip_job(dims, block[0], trial % 8 >= 4);

		cut_into_boxes(&job.spec, block + 3 - dims, (CutStyle) (trial % CUT_STYLES),
					   dims == 2 ? 10 : 6, &random, &job.items);
		EXPECT(pack(&job, 20 * MILLION).cost == block[2], "trial %d is not", trial);
	}
}

static void
few_abreast_fill_the_width(void)
{
	Job job = strip_job(2, 1000, false);

	add_uniform(&job, 5000, 100, 200);
	expect_within(&job, MILLION, 1.005);
}

static void
repeated_sizes_are_combined_well(void)
{
	for (int rotate = 0; rotate <= 1; rotate++)
	{
		Job job = strip_job(2, 1000, rotate);

		add_copies(&job, 1000, (Tick[]){370, 211});
		add_copies(&job, 1000, (Tick[]){290, 143});
		add_copies(&job, 1000, (Tick[]){171, 97});
		expect_within(&job, MILLION, 1.01);
	}
}

/* More items than a summit holds, and so many abreast that the floor is cut short. */
static void
the_top_of_a_large_layout_is_levelled(void)
{
	for (Tick width = 2000; width <= 20000; width *= 10)
	{
		Job job = strip_job(2, width, false);

		add_uniform(&job, 3000, 10, 100);
		EXPECT(pack(&job, 20 * MILLION).cost < pack(&job, 0).cost, "not at width %d", (int) width);
	}
}

static void
the_greedy_pass_is_tight_on_many_small_items(void)
{
	Job rectangles = strip_job(2, 1000, false);
	Job boxes = strip_job(3, 1000, true);

	add_uniform(&rectangles, 20000, 1, 100);
	add_uniform(&boxes, 10000, 1, 250);
	expect_within(&rectangles, 0, 1.01);
	expect_within(&boxes, 0, 1.10);
}

static void
long_rectangles_lie_down_in_a_wide_strip(void)
{
	Job job = strip_job(2, 10000, true);

	for (Tick length = 1; length < 10000; length += 10)
		add_copies(&job, 1, (Tick[]){1, length});
	expect_within(&job, 0, 1.05);
}

static void
equal_items_form_a_grid(void)
{
	for (int dims = 2; dims <= MAX_BOX_DIMS; dims++)
	{
		Job job = strip_job(dims, 7, false);

		add_copies(&job, 3 << (dims - 1), (Tick[]){3, 3, 3, 3, 3, 3, 3, 3});
		EXPECT(pack(&job, 0).cost == 9, "not in %d dimensions", dims);
	}
}

static void
an_upright_box_is_not_laid_down(void)
{
	Job job = strip_job(3, 10, true);

	add_copies(&job, 5, (Tick[]){2, 2, 10});
	EXPECT(pack(&job, MILLION).cost == 2, "free boxes do not lie flat");
	job.spec.upright = true;
	EXPECT(pack(&job, MILLION).cost == 10, "upright boxes do not stand");
}

static void
lengths_near_the_limit_do_not_overflow(void)
{
	Random random = {4};

	for (int dims = 2; dims <= 3; dims++)
	{
		Job job = strip_job(dims, 10, false);

		add_uniform(&job, 50, 3, 10);
		for (int32_t index = 0; index < job.items.count; index++)
			items_at(&job.items, index)->extent[dims - 1] =
				MAX_STRIP_LENGTH / 50 - random_below(&random, MAX_STRIP_LENGTH / 200);
		expect_within(&job, 5 * MILLION, 1.5);
	}
}

/* With this much work, the test would hang if it failed. */
static void
the_search_stops_at_the_bound(void)
{
	Job job = strip_job(2, 5, false);

	add_copies(&job, 2, (Tick[]){3, 2});
	add_copies(&job, 2, (Tick[]){2, 3});
	add_copies(&job, 1, (Tick[]){1, 1});
	EXPECT(pack(&job, INT64_MAX / 2).cost == 5, "the pinwheel was not found");
}

static void
an_endless_search_can_be_cancelled(void)
{
	for (int trial = 0; trial < 4; trial++)
	{
		Job job = strip_job(2 + trial % 2, MILLION, false);

		add_uniform(&job, trial < 2 ? 30 : 5000, MILLION / 5, MILLION / 2);
		EXPECT(pack_is_cancelled(&job.spec, &job.items, 30), "trial %d went on", trial);
	}
}

int
main(void)
{
	RUN(more_work_is_never_worse);
	RUN(hundreds_of_awkward_items_are_packed_soundly);
	RUN(row_order_does_not_matter);
	RUN(small_puzzles_are_put_back_together);
	RUN(few_abreast_fill_the_width);
	RUN(repeated_sizes_are_combined_well);
	RUN(the_top_of_a_large_layout_is_levelled);
	RUN(the_greedy_pass_is_tight_on_many_small_items);
	RUN(long_rectangles_lie_down_in_a_wide_strip);
	RUN(equal_items_form_a_grid);
	RUN(an_upright_box_is_not_laid_down);
	RUN(lengths_near_the_limit_do_not_overflow);
	RUN(the_search_stops_at_the_bound);
	RUN(an_endless_search_can_be_cancelled);
	return tests_done();
}
