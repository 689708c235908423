/*
 * crown.c
 *	  Lifts the top off a layout.
 */
#include "packing/offline/strip/crown.h"

#define SUMMIT_ITEMS 2048
#define MAX_FLOOR_TREADS 256
#define UNKNOWN (-1)
#define ITEM_WORK 30

static Tick
placed_side(const Summit *summit, int32_t type, int32_t item, int axis)
{
	return instance_size(summit->instance, type)[axis ^ summit->layout->turn[item]];
}

static SortEntry
entry_of_item(const Summit *summit, int32_t type, int32_t item)
{
	Tick top = summit->layout->origin[2 * (size_t) item + 1] + placed_side(summit, type, item, 1);

	return (SortEntry){.key = ~(uint64_t) top, .index = item};
}

static Tick
top_of_rank(const Summit *summit, int32_t rank)
{
	return rank < summit->count ? (Tick) ~summit->entries[rank].key : summit->base;
}

Summit
summit_create(const Instance *instance, const Layout *layout, Budget *budget)
{
	Summit summit = {.instance = instance, .layout = layout, .count = instance->items};

	summit.entries = NEW_ARRAY(SortEntry, instance->items);
	for (int32_t type = 0; type < instance->item_types; type++)
		for (int32_t item = instance->first[type]; item < instance->first[type + 1]; item++)
		{
			summit.entries[item] = entry_of_item(&summit, type, item);
			budget_spend(budget, ITEM_WORK);
		}
	sort_entries(summit.entries, summit.count);
	if (summit.count > SUMMIT_ITEMS)
	{
		summit.base = top_of_rank(&summit, SUMMIT_ITEMS);
		summit.count = SUMMIT_ITEMS;
		summit.entries = host_realloc(summit.entries, sizeof(SortEntry) * SUMMIT_ITEMS);
	}
	return summit;
}

void
summit_update(Summit *summit, Budget *budget)
{
	for (int32_t rank = 0; rank < summit->count; rank++)
	{
		int32_t item = summit->entries[rank].index;

		summit->entries[rank] =
			entry_of_item(summit, instance_type_of(summit->instance, item), item);
	}
	sort_entries(summit->entries, summit->count);
	budget_spend(budget, (int64_t) 2 * ITEM_WORK * summit->count);
}

/* Makes a tread begin at x, unless the floor there is known; returns the first from x on. */
static int32_t
split_floor(Crown *crown, Tick x)
{
	Tread *floor = crown->floor;
	int32_t at = 0;

	while (floor[at].x < x)
		at++;
	if (floor[at].x > x && floor[at - 1].y == UNKNOWN)
	{
		memmove(&floor[at + 1], &floor[at], sizeof(Tread) * (size_t) (++crown->treads - at));
		floor[at] = (Tread){.x = x, .y = UNKNOWN};
	}
	return at;
}

/* Sets the floor between two x where it is unknown, and returns how much of it that was. */
static Tick
cover_floor(Crown *crown, Tick from, Tick to, Tick y)
{
	int32_t first = split_floor(crown, from);
	int32_t end = split_floor(crown, to);
	Tick covered = 0;

	for (int32_t at = first; at < end; at++)
		if (crown->floor[at].y == UNKNOWN)
		{
			crown->floor[at].y = y;
			covered += crown->floor[at + 1].x - crown->floor[at].x;
		}
	return covered;
}

static void
join_level_treads(Crown *crown)
{
	int32_t kept = 1;

	for (int32_t at = 1; at < crown->treads; at++)
		if (crown->floor[at].y != crown->floor[kept - 1].y)
			crown->floor[kept++] = crown->floor[at];
	crown->treads = kept;
}

/* Seen from above, the first item over each x is the floor there. */
static void
trace_floor(Crown *crown, const Summit *summit, Budget *budget)
{
	Tick width = summit->instance->spec.capacity[0];
	Tick unknown = width;
	int32_t rank = crown->count;

	crown->floor = NEW_ARRAY(Tread, MAX_FLOOR_TREADS + 2);
	crown->floor[0] = (Tread){.y = UNKNOWN};
	crown->floor[1] = (Tread){.x = width};
	crown->treads = 1;
	for (; rank < summit->count && unknown > 0 && crown->treads < MAX_FLOOR_TREADS; rank++)
	{
		int32_t item = summit->entries[rank].index;
		Tick x = summit->layout->origin[2 * (size_t) item];
		Tick side = placed_side(summit, instance_type_of(summit->instance, item), item, 0);

		unknown -= cover_floor(crown, x, x + side, top_of_rank(summit, rank));
		budget_spend(budget, 2 * ITEM_WORK + crown->treads);
	}
	(void) cover_floor(crown, 0, width, top_of_rank(summit, rank));
	join_level_treads(crown);
}

Crown
crown_of_summit(const Summit *summit, int32_t count, Budget *budget)
{
	Crown crown = {.count = count, .floor_top = top_of_rank(summit, count)};

	crown.items = NEW_ARRAY(int32_t, count);
	for (int32_t rank = 0; rank < count; rank++)
		crown.items[rank] = summit->entries[rank].index;
	trace_floor(&crown, summit, budget);
	return crown;
}

Crown
crown_of_all(const Instance *instance)
{
	Crown crown = {.count = instance->items, .floor = NEW_ZEROED(Tread, 1), .treads = 1};

	crown.items = NEW_ARRAY(int32_t, crown.count);
	for (int32_t item = 0; item < crown.count; item++)
		crown.items[item] = item;
	return crown;
}
