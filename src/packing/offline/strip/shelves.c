/*
 * shelves.c
 *	  Packs a 2-D strip in shelves that are filled from wall to wall.
 *
 * A shelf is a row of rectangles on one level, as high as its tallest. As in next fit
 * decreasing height, the rectangles are taken from the tallest down, so little is
 * wasted above them. But next fit also wastes the end of each shelf. So when a shelf
 * is nearly full, a small knapsack search picks the rectangles that fill the rest
 * best, from among the tallest that are left.
 */
#include "packing/offline/strip/shelves.h"

#include "packing/util/sort.h"

/*
 * The search chooses this many items at most, among this many of the tallest types left.
 * Higher limits close a shelf better, and more slowly. Halving or doubling the steps
 * changed lengths by at most 0.2%.
 */
#define MAX_PICKS 6
#define OPEN_TYPES 24
#define MAX_STEPS 600

/*
 * It takes over when about this many items would still fit. Earlier leaves more choice,
 * and lets in lower items. Half and twice this were both under 0.1% longer.
 */
#define CLOSING_ITEMS 2.5

/* Work to charge (util/work.h): estimates of time, not settings. */
#define TYPE_WORK 60
#define ITEM_WORK 20
#define STEP_WORK 4

/* One of the tallest item types that have items left. */
typedef struct OpenType
{
	Tick width;
	Tick height;
	int32_t item; /* the next to be placed */
	int32_t left;
	uint8_t turn;
} OpenType;

typedef struct ShelfPacker
{
	const Instance *instance;
	Budget *budget;
	Layout *layout;
	SortEntry *order; /* item types by falling height */
	int32_t opened;	  /* how many of them have been opened */
	OpenType open[OPEN_TYPES];
	int open_count;
	Tick y;
	Tick x;
} ShelfPacker;

/* A choice of rectangles to end a shelf, as indexes of open item types. */
typedef struct Picks
{
	double area;
	int count;
	int types[MAX_PICKS];
} Picks;

/* The rectangle lies flat, unless it may not, or is then too wide for the strip. */
static OpenType
open_type(const Instance *instance, int32_t type)
{
	const Tick *size = instance_size(instance, type);
	bool turned =
		size[0] > instance->spec.capacity[0] || !turns_has(instance_turns(instance, type), 0);

	return (OpenType){.width = size[turned],
					  .height = size[!turned],
					  .item = instance->first[type],
					  .left = instance_count(instance, type),
					  .turn = turned};
}

/* Replaces the open item types that have run out. Says whether any item is left. */
static bool
open_more_types(ShelfPacker *packer)
{
	int kept = 0;

	for (int type = 0; type < packer->open_count; type++)
		if (packer->open[type].left > 0)
			packer->open[kept++] = packer->open[type];
	for (; kept < OPEN_TYPES && packer->opened < packer->instance->item_types; kept++)
		packer->open[kept] = open_type(packer->instance, packer->order[packer->opened++].index);
	packer->open_count = kept;
	return kept > 0;
}

static void
shelve(ShelfPacker *packer, OpenType *type)
{
	size_t item = (size_t) type->item++;

	if (packer->layout != NULL)
		layout_place_rectangle(packer->layout, item, packer->x, packer->y, type->turn);
	packer->x += type->width;
	type->left--;
	budget_spend(packer->budget, ITEM_WORK);
}

/*
 * The knapsack search: depth first, for the largest area that fits the width that is
 * left. A branch ends if even filling that width at the next type's height would not
 * beat the best.
 */
static Picks
best_picks(ShelfPacker *packer, Tick room)
{
	Picks best = {0};
	Picks picks = {0};
	double areas[MAX_PICKS + 1] = {0};
	int next = 0;
	int steps = 0;

	for (; steps < MAX_STEPS; steps++)
	{
		OpenType *type = &packer->open[next];
		bool hopeless = next == packer->open_count || picks.count == MAX_PICKS ||
						areas[picks.count] + (double) room * (double) type->height <= best.area;

		if (hopeless && picks.count == 0)
			break;
		if (hopeless)
		{
			next = picks.types[--picks.count];
			packer->open[next].left++;
			room += packer->open[next++].width;
		}
		else if (type->left == 0 || type->width > room)
			next++;
		else
		{
			picks.area = areas[picks.count] + (double) type->width * (double) type->height;
			picks.types[picks.count++] = next;
			areas[picks.count] = picks.area;
			type->left--;
			room -= type->width;
			if (picks.area > best.area)
				best = picks;
		}
	}
	while (picks.count > 0)
		packer->open[picks.types[--picks.count]].left++;
	budget_spend(packer->budget, (int64_t) STEP_WORK * (steps + OPEN_TYPES));
	return best;
}

/* Takes the tallest rectangles while more than "closing_room" would be left, and then searches. */
static void
fill_shelf(ShelfPacker *packer, Tick closing_room)
{
	Tick width = packer->instance->spec.capacity[0];
	OpenType *tallest = &packer->open[0];
	Tick height = tallest->height;
	Picks picks;

	packer->x = 0;
	do
		shelve(packer, tallest);
	while ((tallest->left > 0 || open_more_types(packer)) &&
		   width - packer->x - tallest->width >= closing_room);
	do
	{
		picks = best_picks(packer, width - packer->x);
		for (int pick = 0; pick < picks.count; pick++)
			shelve(packer, &packer->open[picks.types[pick]]);
	} while (open_more_types(packer) && picks.count > 0);
	packer->y += height;
}

/* Item types of one height are shuffled, so that the open ones have a variety of widths. */
static SortEntry *
order_types(const Instance *instance, Budget *budget)
{
	SortEntry *order = NEW_ZEROED(SortEntry, instance->item_types);
	Random random = {0};

	for (int32_t type = 0; type < instance->item_types; type++)
	{
		int64_t place = random_below(&random, type + 1);

		order[type] = order[place];
		order[place] =
			(SortEntry){.key = ~(uint64_t) open_type(instance, type).height, .index = type};
		budget_spend(budget, TYPE_WORK);
	}
	sort_entries(order, instance->item_types);
	return order;
}

static double
mean_width(const Instance *instance)
{
	double sum = 0;

	for (int32_t type = 0; type < instance->item_types; type++)
	{
		sum += (double) open_type(instance, type).width * instance_count(instance, type);
		host_poll_every(type);
	}
	return sum / instance->items;
}

Tick
strip_shelves(const Instance *instance, Budget *budget, Layout *layout)
{
	ShelfPacker packer = {.instance = instance, .budget = budget, .layout = layout};
	Tick closing_room = (Tick) (CLOSING_ITEMS * mean_width(instance));

	packer.order = order_types(instance, budget);
	while (open_more_types(&packer))
		fill_shelf(&packer, closing_room);
	host_free(packer.order);
	return packer.y;
}
