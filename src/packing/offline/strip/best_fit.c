/*
 * best_fit.c
 *	  Fill the lowest gap of the skyline with the rectangle that suits it best.
 *
 * After Burke, Kendall and Whitwell, "A new placement heuristic for the
 * orthogonal stock-cutting problem" (2004).
 */
#include "packing/offline/strip/best_fit.h"

#include "packing/offline/strip/skyline.h"
#include "packing/offline/strip/stock.h"

#define SHAPE_WORK 50
#define STEP_WORK 150

static int32_t
choose_shape(const StripStock *stock, const Gap *gap)
{
	int32_t end = strip_stock_up_to(stock, gap->width);

	if (end > 0 && stock->widths[end - 1] == gap->width)
	{
		int32_t first = strip_stock_up_to(stock, gap->width - 1);
		int32_t shape = strip_stock_of_height(stock, first, end, gap->left_rise);

		if (shape == NO_SHAPE)
			shape = strip_stock_of_height(stock, first, end, gap->right_rise);
		if (shape == NO_SHAPE)
			shape = strip_stock_foremost(stock, first, end);
		if (shape != NO_SHAPE)
			return shape;
	}
	return strip_stock_foremost(stock, 0, end);
}

/* Gives up gaps until something fits the lowest. */
static int32_t
next_shape(const StripStock *stock, StripSkyline *skyline, Gap *gap, Budget *budget)
{
	for (;;)
	{
		int32_t shape;

		budget_spend(budget, STEP_WORK);
		*gap = strip_skyline_gap(skyline);
		shape = choose_shape(stock, gap);
		if (shape != NO_SHAPE)
			return shape;
		strip_skyline_give_up(skyline);
	}
}

static void
withdraw_type(StripStock *stock, int32_t shape)
{
	int32_t turned = stock->shape_of_side[stock->sides[shape] ^ 1];

	strip_stock_withdraw(stock, shape);
	if (strip_stock_has(stock, turned))
		strip_stock_withdraw(stock, turned);
}

Tick
strip_best_fit(const Search *search, double height_weight, Budget *budget, Layout *layout)
{
	const Instance *instance = search->instance;
	StripStock stock = strip_stock_create(instance, height_weight, search->lower_bound);
	StripSkyline skyline = strip_skyline_create(instance->spec.capacity[0]);
	int32_t *used = NEW_ZEROED(int32_t, instance->item_types);
	Tick length = 0;

	budget_spend(budget, (int64_t) SHAPE_WORK * stock.shapes);
	for (int32_t placed = 0; placed < instance->items; placed++)
	{
		Gap gap;
		int32_t shape = next_shape(&stock, &skyline, &gap, budget);
		int32_t type = stock.sides[shape] / 2;
		size_t item = (size_t) instance->first[type] + (size_t) used[type]++;
		Tick height = strip_stock_height(&stock, shape);
		Tick x = strip_skyline_place(&skyline, stock.widths[shape], height,
									 gap.left_rise >= gap.right_rise);

		if (layout != NULL)
			layout_place_rectangle(layout, item, x, gap.y, stock.sides[shape] % 2);
		if (length < gap.y + height)
			length = gap.y + height;
		if (used[type] == instance_count(instance, type))
			withdraw_type(&stock, shape);
	}
	host_free(used);
	strip_skyline_free(&skyline);
	strip_stock_free(&stock);
	return length;
}
