/*
 * first_fit_decreasing.c
 *	  First fit decreasing for vectors.
 *
 * It fills one bin at a time, always with the largest unplaced item that fits,
 * which gives the same bins as first fit on the sorted items. The item index finds
 * that item among all of them. The greedy pass looks only at a sample, which seldom
 * has a good partner for a large item, so this does better where bins hold few
 * items.
 */
#include "packing/offline/vector/first_fit_decreasing.h"

#include "packing/offline/common/item_index.h"
#include "packing/offline/vector/demand.h"

typedef struct Ranking
{
	const Instance *instance;
	double axis_weights[MAX_DIMS];
} Ranking;

/*
 * The surrogate size plus the largest demand, since one large demand makes an item
 * hard to place.
 */
static double
priority_of(int32_t item_type, const void *context)
{
	const Ranking *ranking = context;
	const Spec *spec = &ranking->instance->spec;
	const Tick *size = instance_size(ranking->instance, item_type);
	double largest = 0;

	for (int axis = 0; axis < spec->dims; axis++)
	{
		double share = (double) size[axis] / (double) spec->capacity[axis];

		largest = share > largest ? share : largest;
	}
	return largest + surrogate_size(spec->dims, size, ranking->axis_weights);
}

/* Returns the number of items that it placed. */
static int32_t
fill_bin(ItemIndex *index, Layout *layout, Budget *budget)
{
	const Instance *instance = index->instance;
	int dims = instance->spec.dims;
	Tick room[MAX_DIMS];
	int32_t placed = 0;

	demand_copy(dims, room, instance->spec.capacity);
	for (int32_t slot; (slot = item_index_find(index, room, 0, INDEX_ANY)) != NO_SLOT; placed++)
	{
		int32_t item_type = index->types[slot];

		layout->bin[instance->first[item_type + 1] - index->left[slot]] = (int32_t) layout->cost;
		demand_add(dims, room, instance_size(instance, item_type), -1);
		item_index_add(index, slot, -1);
		item_index_charge(index, budget);
	}
	layout->cost++;
	return placed;
}

void
vector_first_fit_decreasing(Search *search)
{
	const Instance *instance = search->instance;
	Arena *scratch = arena_create();
	Arena *outer = arena_switch(scratch);
	Ranking ranking = {.instance = instance};
	Layout layout = layout_create(instance);
	ItemIndex index = item_index_create(instance, 0);
	Budget unlimited = {.left = INT64_MAX};

	demand_axis_weights(instance, ranking.axis_weights);
	item_index_refill(&index, priority_of, &ranking);
	for (int32_t placed = 0; placed < instance->items;)
		placed += fill_bin(&index, &layout, &unlimited);
	(void) search_offer(search, &layout, "first_fit_decreasing");
	arena_switch(outer);
	arena_delete(scratch);
}
