/*
 * exhaustive.c
 *	  An exact search for a handful of vectors.
 *
 * A depth-first search tries each bin for each item, the largest item first, and
 * cuts off a branch once it needs as many bins as the best layout. If it finishes,
 * the best layout is optimal.
 */
#include "packing/offline/vector/exhaustive.h"

#include "packing/offline/vector/demand.h"

/* A tenth of a millisecond, so that a search that fails costs little. A round figure. */
#define WORK_LIMIT 100000

typedef struct Enumeration
{
	Search *search;
	int dims;
	int64_t give_up; /* when the budget is down to this */
	int32_t *item_type_of;
	Tick *rooms;
	Layout layout;
} Enumeration;

/* Places the items from this one on, with so many bins in use. Returns false if it gave up. */
static bool
place_from(Enumeration *enumeration, int32_t item, int32_t bins)
{
	Search *search = enumeration->search;
	int dims = enumeration->dims;
	const int32_t *item_type_of = enumeration->item_type_of;
	const Tick *size;
	int32_t bin;

	if (item == search->instance->items)
	{
		enumeration->layout.cost = bins;
		(void) search_offer(search, &enumeration->layout, "exhaustive_search");
		return true;
	}
	budget_spend(&search->budget, 15 + 2 * dims + 4 * bins);
	if (!search_goes_on(search) || search->budget.left <= enumeration->give_up)
		return false;

	/* To skip mirror images, equal items take bins in rising order, and one empty bin is tried. */
	size = instance_size(search->instance, item_type_of[item]);
	bin = item > 0 && item_type_of[item - 1] == item_type_of[item]
			  ? enumeration->layout.bin[item - 1]
			  : 0;
	for (; bin <= bins && bins + (bin == bins) < search->best.cost; bin++)
	{
		Tick *room = enumeration->rooms + (ptrdiff_t) bin * dims;

		if (!demand_fits(dims, size, room))
			continue;
		enumeration->layout.bin[item] = bin;
		demand_add(dims, room, size, -1);
		if (!place_from(enumeration, item + 1, bins + (bin == bins)))
			return false;
		demand_add(dims, room, size, 1);
	}
	return true;
}

void
exhaustive_search(Search *search)
{
	const Instance *instance = search->instance;
	int dims = instance->spec.dims;
	Enumeration enumeration = {.search = search,
							   .dims = dims,
							   .give_up = search->budget.left - WORK_LIMIT,
							   .item_type_of = instance_item_types(instance),
							   .rooms = NEW_ARRAY(Tick, search->best.cost * dims),
							   .layout = layout_create(instance)};

	for (Tick bin = 0; bin < search->best.cost; bin++)
		demand_copy(dims, enumeration.rooms + bin * dims, instance->spec.capacity);
	if (place_from(&enumeration, 0, 0))
		search->lower_bound = search->best.cost;
}
