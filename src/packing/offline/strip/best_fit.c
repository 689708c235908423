/*
 * best_fit.c
 *	  The greedy pass for a 2-D strip: the lowest gap takes the rectangle that suits it best.
 *
 * We keep the skyline of what is placed (skyline.c), and an index of what is not
 * (width_index.c). The lowest gap takes a rectangle of exactly its width if there is
 * one, preferably one that ends level with a neighbour. Otherwise it takes the largest
 * that fits, beside its higher neighbour. If nothing fits, the gap is wasted.
 *
 * After Burke, Kendall and Whitwell, "A new placement heuristic for the orthogonal
 * stock-cutting problem" (2004).
 */
#include "packing/offline/strip/best_fit.h"

#include "packing/offline/strip/skyline.h"
#include "packing/offline/strip/width_index.h"

/* Work to charge (util/work.h): estimates of time, not settings. */
#define SHAPE_WORK 50
#define STEP_WORK 150

static int32_t
choose_shape(const WidthIndex *index, const Gap *gap)
{
	int32_t end = width_index_up_to(index, gap->width);

	if (end > 0 && index->widths[end - 1] == gap->width)
	{
		int32_t first = width_index_up_to(index, gap->width - 1);
		int32_t shape = width_index_of_height(index, first, end, gap->left_rise);

		if (shape == NO_SHAPE)
			shape = width_index_of_height(index, first, end, gap->right_rise);
		if (shape == NO_SHAPE)
			shape = width_index_best(index, first, end);
		if (shape != NO_SHAPE)
			return shape;
	}
	return width_index_best(index, 0, end);
}

/* Returns the shape for the lowest gap, after wasting any gaps that nothing fits. */
static int32_t
next_shape(const WidthIndex *index, StripSkyline *skyline, Gap *gap, Budget *budget)
{
	for (;;)
	{
		int32_t shape;

		budget_spend(budget, STEP_WORK);
		*gap = strip_skyline_gap(skyline);
		shape = choose_shape(index, gap);
		if (shape != NO_SHAPE)
			return shape;
		strip_skyline_waste_gap(skyline);
	}
}

/* Removes both turns of an item type that has run out. */
static void
withdraw_type(WidthIndex *index, int32_t shape)
{
	int32_t turned = index->shape_of_side[index->sides[shape] ^ 1];

	width_index_remove(index, shape);
	if (width_index_has(index, turned))
		width_index_remove(index, turned);
}

Tick
strip_best_fit(const Search *search, double height_factor, Budget *budget, Layout *layout)
{
	const Instance *instance = search->instance;
	WidthIndex index = width_index_create(instance, height_factor, search->lower_bound);
	StripSkyline skyline = strip_skyline_create(instance->spec.capacity[0]);
	int32_t *used = NEW_ZEROED(int32_t, instance->item_types);
	Tick length = 0;

	budget_spend(budget, (int64_t) SHAPE_WORK * index.shapes);
	for (int32_t placed = 0; placed < instance->items; placed++)
	{
		Gap gap;
		int32_t shape = next_shape(&index, &skyline, &gap, budget);
		int32_t type = index.sides[shape] / 2;
		size_t item = (size_t) instance->first[type] + (size_t) used[type]++;
		Tick height = width_index_height(&index, shape);
		Tick x = strip_skyline_place(&skyline, index.widths[shape], height,
									 gap.left_rise >= gap.right_rise);

		if (layout != NULL)
			layout_place_rectangle(layout, item, x, gap.y, index.sides[shape] % 2);
		if (length < gap.y + height)
			length = gap.y + height;
		if (used[type] == instance_count(instance, type))
			withdraw_type(&index, shape);
	}
	host_free(used);
	strip_skyline_free(&skyline);
	width_index_free(&index);
	return length;
}
