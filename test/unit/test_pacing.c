/*
 * test_pacing.c
 *	  How the frugal strategy spreads its repacking: no bursts of moves, no thrashing, no sloth.
 */
#include "cuts.h"
#include "harness.h"
#include "packing/model/check.h"
#include "packing/offline/dense_bin.h"
#include "packing/pool/pool.h"
#include "packing/pool/store/memory_store.h"
#include "packing/problems/problems.h"
#include "packing/util/lists.h"
#include "record_store.h"

#define MOVES_IN_A_WRITE 100
#define SIDES 3 /* at most */

typedef struct Fleet
{
	Spec spec;
	Store *items;
	Pool *pool;
	Random random;
	Ticks present; /* the handles */
	PoolStatus status;

	int64_t moves; /* of all steps */
	int32_t most_moves;
	int32_t refills; /* steps whose repack has opened a bin */
} Fleet;

static Fleet *
fleet_create(const Problem *problem, int dims, Tick side)
{
	Fleet *fleet = NEW_ZEROED(Fleet, 1);

	fleet->spec = spec_of_sides(problem, dims, (Tick[]){side, side, side});
	fleet->spec.epsilon = 0.05;
	fleet->spec.effort = EFFORT_BALANCED;
	fleet->items = memory_store_create(&fleet->spec);
	fleet->pool = pool_open(&fleet->spec, record_store_create(fleet->items), NULL, 0);
	return fleet;
}

static void
make_moves(Fleet *fleet, const Outcome *outcome)
{
	for (int32_t at = 0; at < outcome->moves.count; at++)
		memory_store_update(fleet->items, items_at(&outcome->moves, at));
	fleet->moves += outcome->moves.count;
	if (outcome->moves.count > fleet->most_moves)
		fleet->most_moves = outcome->moves.count;
	fleet->refills += outcome->report.cost_after > outcome->report.cost_before;
	fleet->status = pool_status(fleet->pool);
}

static void
end_step(Fleet *fleet, ItemList *arrivals)
{
	Outcome outcome;

	pool_add(fleet->pool, arrivals, true, &outcome);
	make_moves(fleet, &outcome);
	for (int32_t at = 0; at < arrivals->count; at++)
		ticks_append(&fleet->present, memory_store_add(fleet->items, items_at(arrivals, at)));
	items_free(arrivals);
}

/* In one step. Each side is drawn from the range. */
static void
arrive(Fleet *fleet, int32_t count, const Tick *least, const Tick *most)
{
	ItemList items;

	items_init(&items, &fleet->spec);
	while (items.count < count)
	{
		PackItem *item = items_append(&items);

		for (int axis = 0; axis < fleet->spec.dims && axis < SIDES; axis++)
			item->extent[axis] =
				least[axis] + random_below(&fleet->random, most[axis] - least[axis] + 1);
	}
	end_step(fleet, &items);
}

static void
arrive_between(Fleet *fleet, int32_t count, Tick least, Tick most)
{
	arrive(fleet, count, (Tick[SIDES]){least, least, least}, (Tick[SIDES]){most, most, most});
}

/* In one step, drawn at random. */
static void
depart(Fleet *fleet, int32_t count)
{
	Ticks *present = &fleet->present;
	ItemList items;

	items_init(&items, &fleet->spec);
	while (items.count < count)
	{
		int64_t at = random_below(&fleet->random, present->count);

		items_append_copy(&items, memory_store_item(fleet->items, present->at[at]));
		memory_store_remove(fleet->items, present->at[at]);
		present->at[at] = present->at[--present->count];
	}
	pool_remove(fleet->pool, &items);
	items.count = 0;
	end_step(fleet, &items);
}

static void
expect_cost(const Fleet *fleet, double most)
{
	ItemList items;

	items_init(&items, &fleet->spec);
	fleet->items->read_items(fleet->items, 0, &items);
	EXPECT(check_items(&fleet->spec, &items, NULL, NULL) == 0, "the packing is unsound");
	EXPECT((double) fleet->status.cost <= most, "%s: a cost of %lld, with a bound of %lld",
		   fleet->spec.problem->name, (long long) fleet->status.cost,
		   (long long) fleet->status.lower_bound);
}

/* An emptied bin held 200 items, or 400, so it must have taken several steps. */
static void
large_bins_are_emptied_over_several_steps(void)
{
	for (int boxes = 0; boxes <= 1; boxes++)
	{
		Fleet *fleet = fleet_create(boxes ? &bin_problem : &vector_problem, 2, boxes ? 20 : 400);

		arrive_between(fleet, 4000, 1, 1);
		expect_cost(fleet, 10);
		while (fleet->present.count > 1700)
			depart(fleet, 1);
		EXPECT(fleet->most_moves == MOVES_IN_A_WRITE, "%d moves in a step", fleet->most_moves);
		expect_cost(fleet, 6);
	}
}

static void
a_rolling_replacement_moves_nothing(void)
{
	Fleet *fleet = fleet_create(&vector_problem, 2, 64);

	arrive_between(fleet, 32, 8, 8);
	for (int replaced = 0; replaced < 200; replaced++)
	{
		arrive_between(fleet, 1, 8, 8);
		depart(fleet, 1);
		expect_cost(fleet, 5);
	}
	EXPECT(fleet->moves == 0, "%lld moves", (long long) fleet->moves);
}

static void
a_scale_down_frees_its_bins_at_once(void)
{
	for (int32_t bins = 3; bins <= 30; bins += 3)
	{
		Fleet *fleet = fleet_create(&vector_problem, 2, 64);

		arrive_between(fleet, 8 * bins, 8, 8);
		depart(fleet, 8 * bins / 3);
		expect_cost(fleet, 2.0 * bins / 3);
	}
}

static void
max_moves_keeps_up_or_leaves_a_repack_due(void)
{
	static const int64_t limits[] = {0, 1, 10};

	for (size_t at = 0; at < sizeof(limits) / sizeof(limits[0]); at++)
	{
		Fleet *fleet = fleet_create(&vector_problem, 2, 100);

		fleet->spec.limits_moves = true;
		fleet->spec.max_moves = limits[at];
		arrive_between(fleet, 1500, 1, 20);
		while (fleet->present.count > 400)
			depart(fleet, 1);
		EXPECT(fleet->most_moves <= limits[at], "%d moves in a step", fleet->most_moves);
		EXPECT(limits[at] > 0 || fleet->status.repack_due, "no repack is due");
		if (limits[at] == 10 || !fleet->status.repack_due)
			expect_cost(fleet, 1.15 * (double) fleet->status.lower_bound);
		if (limits[at] == 1)
			expect_cost(fleet, 1.4 * (double) fleet->status.lower_bound);
	}
}

/* Either wave alone fills one axis of its bins, and a quarter of the other. */
static void
maintenance_mixes_two_waves(void)
{
	static const Tick waves[2][SIDES] = {{16, 4}, {4, 16}};
	Fleet *fleet = fleet_create(&vector_problem, 2, 64);
	Outcome outcome;

	for (int item = 0; item < 600; item++)
		arrive(fleet, 1, waves[item / 300], waves[item / 300]);
	pool_improve(fleet->pool, 3, &outcome);
	EXPECT(outcome.moves.count <= 3, "%d moves", outcome.moves.count);
	make_moves(fleet, &outcome);
	pool_improve(fleet->pool, -1, &outcome);
	make_moves(fleet, &outcome);
	expect_cost(fleet, 102); /* 100 bins hold three of each */
	pool_improve(fleet->pool, -1, &outcome);
	EXPECT(outcome.moves.count == 0, "%d more moves", outcome.moves.count);
}

static void
refills_keep_churning_boxes_dense(void)
{
	Fleet *fleet = fleet_create(&bin_problem, 3, 100);

	arrive_between(fleet, 1000, 10, 40);
	for (int replaced = 0; replaced < 1000; replaced++)
	{
		depart(fleet, 1);
		arrive_between(fleet, 1, 10, 40);
	}
	EXPECT(fleet->refills > 0 && fleet->most_moves <= MOVES_IN_A_WRITE,
		   "%d refills, and %d moves in a step", fleet->refills, fleet->most_moves);
	expect_cost(fleet, 1.3 * (double) fleet->status.lower_bound);
}

/* Any four of the squares fill the bin. The flat box is never chosen. */
static void
a_dense_bin_takes_the_preferred_boxes_that_may_share_it(void)
{
	static const double preferences[] = {1, 2, 2, 2, 2, 1, 9};
	Spec spec = spec_of_sides(&bin_problem, 2, (Tick[]){10, 10});
	ItemList boxes;
	ItemList chosen;
	int preferred = 0;

	items_init(&boxes, &spec);
	items_init(&chosen, &spec);
	for (int at = 0; at < 7; at++)
	{
		PackItem *box = items_append(&boxes);

		box->extent[0] = 5;
		box->extent[1] = at < 6 ? 5 : 0;
		box->group = at == 1 || at == 2;
	}
	dense_bin_fill(&spec, &boxes, preferences, &(Budget){.left = 100000});
	for (int at = 0; at < 7; at++)
		if (items_at(&boxes, at)->bin != 0)
		{
			items_append_copy(&chosen, items_at(&boxes, at));
			preferred += preferences[at] > 1;
		}
	EXPECT(chosen.count == 4 && preferred == 3, "%d boxes, %d preferred", chosen.count, preferred);
	EXPECT(check_items(&spec, &chosen, NULL, NULL) == 0, "the bin is unsound");
}

int
main(void)
{
	RUN(large_bins_are_emptied_over_several_steps);
	RUN(a_rolling_replacement_moves_nothing);
	RUN(a_scale_down_frees_its_bins_at_once);
	RUN(max_moves_keeps_up_or_leaves_a_repack_due);
	RUN(maintenance_mixes_two_waves);
	RUN(refills_keep_churning_boxes_dense);
	RUN(a_dense_bin_takes_the_preferred_boxes_that_may_share_it);
	return tests_done();
}
