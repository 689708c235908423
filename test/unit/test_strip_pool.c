/*
 * test_strip_pool.c
 *	  A stored strip of many sections: what a write reads, and that the strip stays short.
 */
#include "harness.h"
#include "hosted.h"
#include "packing/pool/store/memory_store.h"
#include "packing/problems/problems.h"

static Hosted *
loaded_strip(int dims, Tick width, int32_t count, Tick most, ItemList *items)
{
	Hosted *hosted = hosted_create(&strip_problem, dims, (Tick[]){width, width});
	Random random = {(uint64_t) count};

	*items = hosted_draw(hosted, &random, count, most);
	hosted->spec.effort = EFFORT_FAST;
	EXPECT(hosted_add(hosted, items), "the load is refused");
	hosted->spec.effort = EFFORT_BALANCED;
	return hosted;
}

static double
ratio(const Hosted *hosted)
{
	return (double) hosted->status.cost / hosted->status.volume;
}

/* Removes every fourth item, and returns the most items that a step read. */
static int64_t
thin_out(Hosted *hosted, const ItemList *items)
{
	int64_t most = 0;

	for (int32_t at = 0; at < items->count; at += 4)
	{
		hosted_remove(hosted, items_at(items, at)->handle);
		most = hosted->items_read > most ? hosted->items_read : most;
		EXPECT(hosted->moves.count <= 100, "%d moves in a step", hosted->moves.count);
	}
	(void) hosted_sound_items(hosted);
	return most;
}

static void
a_strip_shrinks_without_being_read_whole(void)
{
	ItemList items;
	Hosted *hosted = loaded_strip(2, 100, 14000, 25, &items);
	int64_t most = thin_out(hosted, &items);

	EXPECT(most < items.count / 2, "a step read %lld items", (long long) most);
	EXPECT(ratio(hosted) < 1.13, "a ratio of %g", ratio(hosted));
}

static void
its_moves_can_be_carried_out_with_or_without_an_index(void)
{
	for (int variant = 0; variant < 4; variant++)
	{
		ItemList items;
		Hosted *hosted = loaded_strip(2 + variant / 2, 60, 900, 20, &items);
		PackCost before = hosted->status.cost;

		hosted->unindexed = variant % 2 == 1;
		hosted->checks_moves = true;
		(void) thin_out(hosted, &items);
		EXPECT(hosted->status.cost < before * 9 / 10, "variant %d: from %lld to %lld", variant,
			   (long long) before, (long long) hosted->status.cost);
	}
}

/* Equal squares all end together, so no single move shortens the strip. */
static void
a_strip_wider_than_a_step_can_clear_shrinks_too(void)
{
	ItemList items;
	Hosted *hosted = loaded_strip(2, 150, 1500, 1, &items);

	(void) thin_out(hosted, &items);
	EXPECT(hosted->status.cost <= 9, "a length of %lld", (long long) hosted->status.cost);
}

static void
a_long_item_is_found_without_reading_all_beside_it(void)
{
	Hosted *hosted = hosted_create(&strip_problem, 2, (Tick[]){100});
	Random random = {1};
	ItemList items = hosted_draw(hosted, &random, 6000, 25);

	/* Its sections are cut only as the small ones arrive beside it. No repack reads anything. */
	hosted->spec.limits_moves = true;
	(void) hosted_add_one(hosted, (Tick[]){2, 9000}, 0);
	for (int32_t at = 0; at < items.count; at++)
	{
		items_at(&items, at)->handle = hosted_add_one(hosted, items_at(&items, at)->extent, 0);
		EXPECT(hosted->items_read < 3000, "arrival %d read %lld items", at,
			   (long long) hosted->items_read);
	}
	EXPECT(thin_out(hosted, &items) < 3000, "a departure read too many items");
}

static void
sections_follow_the_sizes_of_the_items(void)
{
	ItemList items;
	Hosted *hosted = loaded_strip(2, 200, 3000, 4, &items);
	Random random = {2};
	ItemList large = hosted_draw(hosted, &random, 400, 40);

	/* A pin at the end keeps the first sections, which are too short for the large items. */
	int64_t last = hosted_add_one(hosted, (Tick[]){200, 1}, 0);
	ItemList pin = {.stride = items.stride};
	Tick length = hosted->status.cost;
	Volume volume = 0;

	items_append_copy(&pin, memory_store_item(hosted->items, last))->pinned = true;
	hosted_change(hosted, &pin);
	for (int32_t at = 0; at < items.count; at++)
		hosted_remove(hosted, items_at(&items, at)->handle);
	for (int32_t at = 0; volume < 0.4 * (double) length; at++)
	{
		(void) hosted_add_one(hosted, items_at(&large, at)->extent, 0);
		volume = hosted->status.volume;
	}
	(void) hosted_sound_items(hosted);
	EXPECT(hosted->status.cost == length, "from %lld to %lld", (long long) length,
		   (long long) hosted->status.cost);
}

static void
an_item_grows_in_place_in_a_long_strip(void)
{
	ItemList items;
	Hosted *hosted = loaded_strip(2, 2, 6000, 1, &items);
	ItemList all = hosted_sound_items(hosted);
	ItemList grown = {.stride = items.stride};

	for (int32_t at = 0; at < all.count; at++)
	{
		const Tick *origin = item_origin(&hosted->spec, items_at(&all, at));

		if (origin[0] == 0 && origin[1] > 1000 && origin[1] < 1100)
			hosted_remove(hosted, items_at(&all, at)->handle);
		if (origin[0] == 0 && origin[1] == 1000)
			items_append_copy(&grown, items_at(&all, at))->extent[1] = 100;
	}
	hosted_change(hosted, &grown);
	EXPECT(hosted->moves.count == 0 && hosted->items_read < 1000, "%d moves, %lld items read",
		   hosted->moves.count, (long long) hosted->items_read);
	(void) hosted_sound_items(hosted);
}

int
main(void)
{
	RUN(a_strip_shrinks_without_being_read_whole);
	RUN(its_moves_can_be_carried_out_with_or_without_an_index);
	RUN(a_strip_wider_than_a_step_can_clear_shrinks_too);
	RUN(a_long_item_is_found_without_reading_all_beside_it);
	RUN(sections_follow_the_sizes_of_the_items);
	RUN(an_item_grows_in_place_in_a_long_strip);
	return tests_done();
}
