/*
 * stock.c
 *	  Shapes sorted by width, under a tournament tree of their priorities.
 */
#include "packing/offline/strip/stock.h"

#include "packing/util/sort.h"

static uint64_t
larger(uint64_t left, uint64_t right)
{
	return left > right ? left : right;
}

static int32_t
shape_of_node(uint64_t node)
{
	return (int32_t) (uint32_t) node - 1;
}

static bool
is_shape(const Instance *instance, int32_t side, Tick ceiling)
{
	Tick width = instance->sizes[side];
	Tick height = instance->sizes[side ^ 1];
	Tick strip_width = instance->spec.capacity[0];

	if (side % 2 == 0)
		return width <= strip_width;

	/* Sizes are canonical, so this turn stands the rectangle up. */
	return height > strip_width || (width != height && height <= ceiling);
}

static void
sort_shapes(StripStock *stock, Tick ceiling)
{
	const Instance *instance = stock->instance;
	int turns = spec_turns(&instance->spec);
	SortEntry *entries = NEW_ARRAY(SortEntry, instance->item_types * turns);

	/* Types come by falling area, so a stable sort leaves each width by falling height. */
	for (int32_t side = 0; side < 2 * instance->item_types; side += 2 / turns)
	{
		host_poll_every(side / 2);
		if (is_shape(instance, side, ceiling))
			entries[stock->shapes++] =
				(SortEntry){.key = (uint64_t) instance->sizes[side], .index = side};
	}
	sort_entries(entries, stock->shapes);

	stock->widths = NEW_ARRAY(Tick, stock->shapes);
	stock->sides = NEW_ARRAY(int32_t, stock->shapes);
	for (int32_t shape = 0; shape < stock->shapes; shape++)
	{
		host_poll_every(shape);
		stock->widths[shape] = (Tick) entries[shape].key;
		stock->sides[shape] = entries[shape].index;
	}
	host_free(entries);
}

StripStock
strip_stock_create(const Instance *instance, double height_weight, Tick ceiling)
{
	StripStock stock = {.instance = instance};

	sort_shapes(&stock, ceiling);
	stock.shape_of_side = NEW_ARRAY(int32_t, 2 * instance->item_types);
	memset(stock.shape_of_side, NO_SHAPE, sizeof(int32_t) * 2 * (size_t) instance->item_types);
	stock.tree = NEW_ARRAY(uint64_t, 2 * stock.shapes);
	for (int32_t shape = 0; shape < stock.shapes; shape++)
	{
		double priority = (double) stock.widths[shape] +
						  height_weight * (double) strip_stock_height(&stock, shape);

		host_poll_every(shape);
		stock.shape_of_side[stock.sides[shape]] = shape;
		stock.tree[stock.shapes + shape] =
			sort_key_of_double(priority) >> 32 << 32 | (uint32_t) (shape + 1);
	}
	for (size_t node = (size_t) stock.shapes - 1; node > 0; node--)
	{
		host_poll_every((int64_t) node);
		stock.tree[node] = larger(stock.tree[2 * node], stock.tree[2 * node + 1]);
	}
	return stock;
}

void
strip_stock_free(StripStock *stock)
{
	host_free(stock->widths);
	host_free(stock->sides);
	host_free(stock->shape_of_side);
	host_free(stock->tree);
}

void
strip_stock_withdraw(StripStock *stock, int32_t shape)
{
	uint64_t *tree = stock->tree;
	int32_t node = stock->shapes + shape;
	uint64_t withdrawn = tree[node];

	tree[node] = 0;
	for (; node > 1 && tree[node / 2] == withdrawn; node /= 2)
		tree[node / 2] = larger(tree[node], tree[node ^ 1]);
}

int32_t
strip_stock_up_to(const StripStock *stock, Tick width)
{
	int32_t first = 0;

	for (int32_t span = stock->shapes; span > 1; span -= span / 2)
		first += stock->widths[first + span / 2] <= width ? span / 2 : 0;
	return first + (stock->widths[first] <= width);
}

int32_t
strip_stock_foremost(const StripStock *stock, int32_t first, int32_t end)
{
	uint64_t best = 0;

	/* Masks in place of branches, which would be mispredicted every other time. */
	for (uint32_t low = (uint32_t) (stock->shapes + first), high = (uint32_t) (stock->shapes + end);
		 low < high; low = (low + 1) / 2, high /= 2)
	{
		best = larger(best, stock->tree[low] & -(uint64_t) (low & 1));
		best = larger(best, stock->tree[high - 1] & -(uint64_t) (high & 1));
	}
	return shape_of_node(best);
}

int32_t
strip_stock_of_height(const StripStock *stock, int32_t first, int32_t end, Tick height)
{
	for (int32_t span = end - first; span > 1; span -= span / 2)
		first += strip_stock_height(stock, first + span / 2) >= height ? span / 2 : 0;
	return strip_stock_height(stock, first) == height && strip_stock_has(stock, first) ? first
																					   : NO_SHAPE;
}
