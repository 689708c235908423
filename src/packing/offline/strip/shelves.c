/*
 * shelves.c
 *	  Shelves by decreasing height, each closed by a small knapsack search.
 */
#include "packing/offline/strip/shelves.h"

#include "packing/util/sort.h"

/* The search chooses this many items at most, among this many of the tallest types left. */
#define MAX_PICKS 6
#define WINDOW 24
#define MAX_STEPS 600

/* It takes over when about this many items would still fit. */
#define CLOSING_ITEMS 2.5

#define TYPE_WORK 60
#define ITEM_WORK 20
#define STEP_WORK 4

typedef struct Pile
{
	Tick width;
	Tick height;
	int32_t item; /* the next to be placed */
	int32_t left;
	uint8_t turn;
} Pile;

typedef struct Shelver
{
	const Instance *instance;
	Budget *budget;
	Layout *layout;
	SortEntry *order; /* types by falling height */
	int32_t opened;	  /* how many of them have been in the window */
	Pile window[WINDOW];
	int piles;
	Tick y;
	Tick x;
} Shelver;

typedef struct Picks
{
	double area;
	int count;
	int piles[MAX_PICKS];
} Picks;

static Pile
pile_of_type(const Instance *instance, int32_t type)
{
	const Tick *size = instance_size(instance, type);
	bool turned = size[0] > instance->spec.capacity[0];

	return (Pile){.width = size[turned],
				  .height = size[!turned],
				  .item = instance->first[type],
				  .left = instance_count(instance, type),
				  .turn = turned};
}

/* Says whether any item is left. */
static bool
refill_window(Shelver *shelver)
{
	int kept = 0;

	for (int pile = 0; pile < shelver->piles; pile++)
		if (shelver->window[pile].left > 0)
			shelver->window[kept++] = shelver->window[pile];
	for (; kept < WINDOW && shelver->opened < shelver->instance->item_types; kept++)
		shelver->window[kept] =
			pile_of_type(shelver->instance, shelver->order[shelver->opened++].index);
	shelver->piles = kept;
	return kept > 0;
}

static void
shelve(Shelver *shelver, Pile *pile)
{
	size_t item = (size_t) pile->item++;

	if (shelver->layout != NULL)
		layout_place_rectangle(shelver->layout, item, shelver->x, shelver->y, pile->turn);
	shelver->x += pile->width;
	pile->left--;
	budget_spend(shelver->budget, ITEM_WORK);
}

/* Depth first, for the largest area that fits the room. */
static Picks
best_picks(Shelver *shelver, Tick room)
{
	Picks best = {0};
	Picks picks = {0};
	double areas[MAX_PICKS + 1] = {0};
	int next = 0;
	int steps = 0;

	for (; steps < MAX_STEPS; steps++)
	{
		Pile *pile = &shelver->window[next];
		bool hopeless = next == shelver->piles || picks.count == MAX_PICKS ||
						areas[picks.count] + (double) room * (double) pile->height <= best.area;

		if (hopeless && picks.count == 0)
			break;
		if (hopeless)
		{
			next = picks.piles[--picks.count];
			shelver->window[next].left++;
			room += shelver->window[next++].width;
		}
		else if (pile->left == 0 || pile->width > room)
			next++;
		else
		{
			picks.area = areas[picks.count] + (double) pile->width * (double) pile->height;
			picks.piles[picks.count++] = next;
			areas[picks.count] = picks.area;
			pile->left--;
			room -= pile->width;
			if (picks.area > best.area)
				best = picks;
		}
	}
	while (picks.count > 0)
		shelver->window[picks.piles[--picks.count]].left++;
	budget_spend(shelver->budget, (int64_t) STEP_WORK * (steps + WINDOW));
	return best;
}

static void
fill_shelf(Shelver *shelver, Tick closing_room)
{
	Tick width = shelver->instance->spec.capacity[0];
	Pile *tallest = &shelver->window[0];
	Tick height = tallest->height;
	Picks picks;

	shelver->x = 0;
	do
		shelve(shelver, tallest);
	while ((tallest->left > 0 || refill_window(shelver)) &&
		   width - shelver->x - tallest->width >= closing_room);
	do
	{
		picks = best_picks(shelver, width - shelver->x);
		for (int pick = 0; pick < picks.count; pick++)
			shelve(shelver, &shelver->window[picks.piles[pick]]);
	} while (refill_window(shelver) && picks.count > 0);
	shelver->y += height;
}

/* Types of one height are shuffled, so that the window holds a variety of widths. */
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
			(SortEntry){.key = ~(uint64_t) pile_of_type(instance, type).height, .index = type};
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
		sum += (double) pile_of_type(instance, type).width * instance_count(instance, type);
		host_poll_every(type);
	}
	return sum / instance->items;
}

Tick
strip_shelves(const Instance *instance, Budget *budget, Layout *layout)
{
	Shelver shelver = {.instance = instance, .budget = budget, .layout = layout};
	Tick closing_room = (Tick) (CLOSING_ITEMS * mean_width(instance));

	shelver.order = order_types(instance, budget);
	while (refill_window(&shelver))
		fill_shelf(&shelver, closing_room);
	host_free(shelver.order);
	return shelver.y;
}
