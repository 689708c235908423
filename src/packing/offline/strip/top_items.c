/*
 * top_items.c
 *	  Selects the k highest rectangles for repacking, and computes the skyline of the rest.
 *
 * The skyline is traced from above. We go through the remaining items by falling top
 * edge, and the first to cover an x gives the height there. The trace may stop early.
 * All that is still unknown then gets the height of the next item, which may be too
 * high but is never too low. So a round's time does not grow with the layout.
 */
#include "packing/offline/strip/top_items.h"

/*
 * How many items are ranked, and how many segments a floor may have. Larger limits
 * find more of the room under the top items of a wide strip, and slow each round.
 * Round figures.
 */
#define RANKED_ITEMS 2048
#define MAX_FLOOR_SEGMENTS 256

/* The height of a segment that no item has covered yet. */
#define UNKNOWN (-1)

/* Work to charge for ranking an item. */
#define ITEM_WORK 30

static Tick
placed_side(const HeightRanking *ranking, int32_t type, int32_t item, int axis)
{
	return instance_size(ranking->instance, type)[axis ^ ranking->layout->turn[item]];
}

static SortEntry
entry_of_item(const HeightRanking *ranking, int32_t type, int32_t item)
{
	Tick top = ranking->layout->origin[2 * (size_t) item + 1] + placed_side(ranking, type, item, 1);

	return (SortEntry){.key = ~(uint64_t) top, .index = item};
}

static Tick
top_of_rank(const HeightRanking *ranking, int32_t rank)
{
	return rank < ranking->count ? (Tick) ~ranking->entries[rank].key : ranking->base;
}

HeightRanking
height_ranking_create(const Instance *instance, const Layout *layout, Budget *budget)
{
	HeightRanking ranking = {.instance = instance, .layout = layout, .count = instance->items};

	ranking.entries = NEW_ARRAY(SortEntry, instance->items);
	for (int32_t type = 0; type < instance->item_types; type++)
		for (int32_t item = instance->first[type]; item < instance->first[type + 1]; item++)
		{
			ranking.entries[item] = entry_of_item(&ranking, type, item);
			budget_spend(budget, ITEM_WORK);
		}
	sort_entries(ranking.entries, ranking.count);
	if (ranking.count > RANKED_ITEMS)
	{
		ranking.base = top_of_rank(&ranking, RANKED_ITEMS);
		ranking.count = RANKED_ITEMS;
		ranking.entries = host_realloc(ranking.entries, sizeof(SortEntry) * RANKED_ITEMS);
	}
	return ranking;
}

void
height_ranking_update(HeightRanking *ranking, Budget *budget)
{
	for (int32_t rank = 0; rank < ranking->count; rank++)
	{
		int32_t item = ranking->entries[rank].index;

		ranking->entries[rank] =
			entry_of_item(ranking, instance_type_of(ranking->instance, item), item);
	}
	sort_entries(ranking->entries, ranking->count);
	budget_spend(budget, (int64_t) 2 * ITEM_WORK * ranking->count);
}

/* Splits the segment at x, if its height is unknown. Returns the first segment from x on. */
static int32_t
split_floor(TopItems *top_items, Tick x)
{
	Segment *floor = top_items->floor;
	int32_t at = 0;

	while (floor[at].x < x)
		at++;
	if (floor[at].x > x && floor[at - 1].y == UNKNOWN)
	{
		memmove(&floor[at + 1], &floor[at],
				sizeof(Segment) * (size_t) (++top_items->segments - at));
		floor[at] = (Segment){.x = x, .y = UNKNOWN};
	}
	return at;
}

/* Sets the floor's height between two x wherever it is unknown. Returns the width that it set. */
static Tick
cover_floor(TopItems *top_items, Tick from, Tick to, Tick y)
{
	int32_t first = split_floor(top_items, from);
	int32_t end = split_floor(top_items, to);
	Tick covered = 0;

	for (int32_t at = first; at < end; at++)
		if (top_items->floor[at].y == UNKNOWN)
		{
			top_items->floor[at].y = y;
			covered += top_items->floor[at + 1].x - top_items->floor[at].x;
		}
	return covered;
}

static void
join_level_segments(TopItems *top_items)
{
	int32_t kept = 1;

	for (int32_t at = 1; at < top_items->segments; at++)
		if (top_items->floor[at].y != top_items->floor[kept - 1].y)
			top_items->floor[kept++] = top_items->floor[at];
	top_items->segments = kept;
}

static void
trace_floor(TopItems *top_items, const HeightRanking *ranking, Budget *budget)
{
	Tick width = ranking->instance->spec.capacity[0];
	Tick unknown = width;
	int32_t rank = top_items->count;

	top_items->floor = NEW_ARRAY(Segment, MAX_FLOOR_SEGMENTS + 2);
	top_items->floor[0] = (Segment){.y = UNKNOWN};
	top_items->floor[1] = (Segment){.x = width};
	top_items->segments = 1;
	for (; rank < ranking->count && unknown > 0 && top_items->segments < MAX_FLOOR_SEGMENTS; rank++)
	{
		int32_t item = ranking->entries[rank].index;
		Tick x = ranking->layout->origin[2 * (size_t) item];
		Tick side = placed_side(ranking, instance_type_of(ranking->instance, item), item, 0);

		unknown -= cover_floor(top_items, x, x + side, top_of_rank(ranking, rank));
		budget_spend(budget, 2 * ITEM_WORK + top_items->segments);
	}
	(void) cover_floor(top_items, 0, width, top_of_rank(ranking, rank));
	join_level_segments(top_items);
}

TopItems
top_items_select(const HeightRanking *ranking, int32_t count, Budget *budget)
{
	TopItems top_items = {.count = count, .floor_top = top_of_rank(ranking, count)};

	top_items.items = NEW_ARRAY(int32_t, count);
	for (int32_t rank = 0; rank < count; rank++)
		top_items.items[rank] = ranking->entries[rank].index;
	trace_floor(&top_items, ranking, budget);
	return top_items;
}

TopItems
top_items_all(const Instance *instance)
{
	TopItems top_items = {.count = instance->items, .floor = NEW_ZEROED(Segment, 1), .segments = 1};

	top_items.items = NEW_ARRAY(int32_t, top_items.count);
	for (int32_t item = 0; item < top_items.count; item++)
		top_items.items[item] = item;
	return top_items;
}
