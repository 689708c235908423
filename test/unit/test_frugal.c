/*
 * test_frugal.c
 *	  What the frugal strategy achieves beyond its guarantees, and what a step may cost.
 */
#include <string.h>

#include "cuts.h"
#include "harness.h"
#include "packing/model/check.h"
#include "packing/pool/bins/bins.h"
#include "packing/pool/plan/move_order.h"
#include "packing/pool/simulation.h"
#include "packing/pool/store/memory_store.h"
#include "packing/problems/problems.h"
#include "record_store.h"

#define UNIT INT64_C(1000000)

/* A pool that is opened anew for each step, as a server's is. */
typedef struct Stored
{
	Spec spec;
	Store *items;
	Store *store;
	uint8_t state[2048];
	size_t length;
	PoolStatus status;
	int32_t moves; /* of the last step */
} Stored;

static Stored *
stored_create(const Problem *problem, int dims, Tick side, double epsilon)
{
	Stored *stored = NEW_ZEROED(Stored, 1);

	stored->spec = spec_of_sides(problem, dims, (Tick[]){side, side, side});
	stored->spec.epsilon = epsilon;
	stored->spec.effort = EFFORT_BALANCED;
	stored->items = memory_store_create(&stored->spec);
	stored->store = record_store_create(stored->items);
	return stored;
}

static void
stored_save(Stored *stored, Pool *pool, const Outcome *outcome)
{
	const uint8_t *state = pool_save(pool, &stored->length);

	memcpy(stored->state, state, stored->length);
	for (int32_t at = 0; at < outcome->moves.count; at++)
		memory_store_update(stored->items, items_at(&outcome->moves, at));
	stored->status = pool_status(pool);
	stored->moves = outcome->moves.count;
}

/* The item with this handle, unless 0, departs. The arrivals get their handles. */
static void
stored_step(Stored *stored, int64_t departure, ItemList *arrivals)
{
	Arena *arena = arena_create();
	Arena *outer = arena_switch(arena);
	Pool *pool = pool_open(&stored->spec, stored->store, stored->length ? stored->state : NULL,
						   stored->length);
	ItemList gone = {.stride = arrivals->stride};
	Outcome outcome;

	if (departure != 0)
	{
		items_append_copy(&gone, memory_store_item(stored->items, departure));
		memory_store_remove(stored->items, departure);
		pool_remove(pool, &gone);
	}
	pool_add(pool, arrivals, true, &outcome);
	stored_save(stored, pool, &outcome);
	for (int32_t at = 0; at < arrivals->count; at++)
		items_at(arrivals, at)->handle = memory_store_add(stored->items, items_at(arrivals, at));
	arena_switch(outer);
	arena_delete(arena);
}

static ItemList
draw_items(const Spec *spec, Random *random, int32_t count, Tick most)
{
	ItemList items;

	items_init(&items, spec);
	while (items.count < count)
	{
		PackItem *item = items_append(&items);

		for (int axis = 0; axis < spec->dims; axis++)
			item->extent[axis] = UNIT * (1 + random_below(random, most));
	}
	return items;
}

/* Replaces items at random; their sizes swing, so that the pool grows and shrinks. */
static double
churn(Stored *stored, int32_t items, int steps, bool swings)
{
	Random random = {7};
	ItemList present = draw_items(&stored->spec, &random, items, 25);
	double ratios = 0;

	stored_step(stored, 0, &present);
	stored->store->entries_read = 0;
	for (int step = 0; step < steps; step++)
	{
		PackItem *old = items_at(&present, (int32_t) random_below(&random, items));
		ItemList one = draw_items(&stored->spec, &random, 1, swings && step / items % 2 ? 35 : 20);

		stored_step(stored, old->handle, &one);
		old->handle = items_at(&one, 0)->handle;
		items_free(&one);
		ratios += (double) stored->status.cost / (double) stored->status.lower_bound;
	}
	return ratios / steps;
}

static const Problem *const kinds[] = {&vector_problem, &bin_problem, &strip_problem};

static void
a_smaller_epsilon_packs_tighter(void)
{
	for (int kind = 0; kind < 3; kind++)
	{
		Tick side = (kind == 1 ? 50 : 100) * UNIT;
		double tight = churn(stored_create(kinds[kind], 2, side, 0.05), 400, 1000, true);
		double loose = churn(stored_create(kinds[kind], 2, side, 0.4), 400, 1000, true);

		EXPECT(tight < loose, "%s: %g against %g", kinds[kind]->name, tight, loose);
	}
}

static void
a_step_reads_no_more_of_a_larger_pool(void)
{
	for (int kind = 0; kind < 3; kind++)
	{
		Stored *stored = stored_create(kinds[kind], 2, 100 * UNIT, 0.05);
		int64_t each;

		stored->spec.effort = EFFORT_FAST;
		(void) churn(stored, 15000, 100, false);
		each = stored->store->entries_read / 100;
		EXPECT(stored->status.repacks == 1 && each < 50, "%s: %lld records for each step",
			   kinds[kind]->name, (long long) each);
	}
}

static void
whole_sizes_get_whole_origins_in_a_strip(void)
{
	Stored *stored = stored_create(&strip_problem, 2, 101 * UNIT, 0.05);
	ItemList items;

	(void) churn(stored, 300, 900, true);
	items_init(&items, &stored->spec);
	stored->store->read_items(stored->store, 0, &items);
	EXPECT(stored->status.migrated_volume > 0, "nothing moved");
	for (int32_t at = 0; at < items.count; at++)
		EXPECT(item_span(&stored->spec, items_at(&items, at)).start % UNIT == 0, "item %d", at);
}

static void
a_simulation_keeps_its_size(void)
{
	for (int kind = 0; kind < 3; kind++)
	{
		const Spec *spec = &stored_create(kinds[kind], 2, 100 * UNIT, 0.5)->spec;
		Simulation *simulation = simulation_create(spec);
		Random random = {3};
		ItemList sizes = draw_items(spec, &random, 97, 30);
		int64_t handles[50] = {0};
		size_t early = 0;

		for (int step = 0; step < 4000; step++)
		{
			if (handles[step % 50] != 0)
				simulation_depart(simulation, handles[step % 50]);
			handles[step % 50] = simulation_arrive(simulation, items_at(&sizes, step % 97));
			early = step == 1000 ? host_bytes_in_use() : early;
		}
		EXPECT(host_bytes_in_use() < early + 8000, "%s: from %zu bytes to %zu", kinds[kind]->name,
			   early, host_bytes_in_use());
	}
}

/* Rows of a bin and two demands. */
static ItemList
list_vectors(const Spec *spec, const Tick (*rows)[3], int count)
{
	ItemList items;

	items_init(&items, spec);
	for (int row = 0; row < count; row++)
	{
		PackItem *item = items_append(&items);

		item->arrival = row + 1;
		item->bin = (int32_t) rows[row][0];
		memcpy(item->extent, rows[row] + 1, 2 * sizeof(Tick));
	}
	return items;
}

static void
one_move_makes_room_under_max_bins(void)
{
	static const Tick rows[][3] = {{1, 1, 4}, {1, 1, 7}, {1, 8, 5}, {2, 1, 6}, {2, 7, 10},
								   {2, 9, 1}, {3, 3, 4}, {3, 4, 5}, {3, 9, 8}};
	Stored *stored = stored_create(&vector_problem, 2, 20, 0.05);
	ItemList items = list_vectors(&stored->spec, rows, 9);
	ItemList arrival = list_vectors(&stored->spec, (const Tick[][3]){{0, 4, 6}}, 1);
	Outcome outcome;

	stored->spec.max_bins = 3;
	for (int32_t at = 0; at < items.count; at++)
		items_at(&items, at)->handle = memory_store_add(stored->items, items_at(&items, at));
	stored_save(stored,
				pool_rebuild(&stored->spec, stored->store, &stored->status, &items, &outcome),
				&outcome);
	stored_step(stored, 0, &arrival);
	EXPECT(stored->moves == 1 && stored->status.cost == 3, "%d moves", stored->moves);
}

static void
an_arrival_fills_up_the_scarce_axis(void)
{
	Stored *stored = stored_create(&vector_problem, 2, 20, 0.05);
	ItemList items = list_vectors(&stored->spec, (const Tick[][3]){{1, 11, 15}, {2, 17, 2}}, 2);
	ItemList arrival = list_vectors(&stored->spec, (const Tick[][3]){{0, 3, 3}}, 1);
	Outcome outcome;

	for (int32_t at = 0; at < items.count; at++)
		items_at(&items, at)->handle = memory_store_add(stored->items, items_at(&items, at));
	stored_save(stored,
				pool_rebuild(&stored->spec, stored->store, &stored->status, &items, &outcome),
				&outcome);
	stored_step(stored, 0, &arrival);
	EXPECT(items_at(&arrival, 0)->bin == 2, "bin %d", items_at(&arrival, 0)->bin);
}

static void
a_swap_of_full_bins_goes_through_a_spare_one(void)
{
	Spec *spec = &stored_create(&vector_problem, 2, 10, 0.05)->spec;
	ItemList from = list_vectors(spec, (const Tick[][3]){{1, 9, 1}, {2, 8, 2}}, 2);
	ItemList to = list_vectors(spec, (const Tick[][3]){{2, 9, 1}, {1, 8, 2}}, 2);
	ItemList moves = {.stride = from.stride};
	Bins bins;

	bins_init(&bins, spec, NULL);
	bins_reset(&bins, &to, HOLD_NONE);
	EXPECT(order_moves(&bins, &from, &to, REASON_REPACK, &moves) && moves.count == 3, "%d moves",
		   moves.count);
	for (int32_t at = 0; at < moves.count; at++)
	{
		items_at(&from, (int32_t) items_at(&moves, at)->arrival - 1)->bin =
			items_at(&moves, at)->bin;
		EXPECT(check_items(spec, &from, NULL, NULL) == 0, "move %d overfills a bin", at);
	}
	from = list_vectors(spec, (const Tick[][3]){{1, 9, 1}, {2, 8, 2}}, 2);
	spec->max_bins = 2;
	EXPECT(!order_moves(&bins, &from, &to, REASON_REPACK, &moves), "there is no spare bin");
}

int
main(void)
{
	RUN(a_smaller_epsilon_packs_tighter);
	RUN(a_step_reads_no_more_of_a_larger_pool);
	RUN(whole_sizes_get_whole_origins_in_a_strip);
	RUN(a_simulation_keeps_its_size);
	RUN(one_move_makes_room_under_max_bins);
	RUN(an_arrival_fills_up_the_scarce_axis);
	RUN(a_swap_of_full_bins_goes_through_a_spare_one);
	return tests_done();
}
