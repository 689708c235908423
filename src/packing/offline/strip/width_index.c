/*
 * width_index.c
 *	  An index that finds the best rectangle of at most a given width.
 *
 * The shapes are sorted by width, so those that fit a gap are a range. Over them lies
 * a tournament tree, in which each node is the maximum of its two children. A node has
 * a priority in its upper 32 bits and a shape's number, plus one, in the lower. So the
 * maximum over a range also names the shape.
 */
#include "packing/offline/strip/width_index.h"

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

/* Whether to offer the item type with this entry of the instance's sizes as its width. */
static bool
is_shape(const Instance *instance, int32_t side, Tick ceiling)
{
	Tick width = instance->sizes[side];
	Tick height = instance->sizes[side ^ 1];
	TurnSet turns = instance_turns(instance, side / 2);
	Tick strip_width = instance->spec.capacity[0];

	if (!turns_has(turns, side % 2) || width > strip_width)
		return false;

	/* Sizes are canonical, so turn 1 stands the rectangle up. */
	return side % 2 == 0 || !turns_has(turns, 0) || height > strip_width ||
		   (width != height && height <= ceiling);
}

static void
sort_shapes(WidthIndex *index, Tick ceiling)
{
	const Instance *instance = index->instance;
	int turns = spec_turns(&instance->spec);
	SortEntry *entries = NEW_ARRAY(SortEntry, instance->item_types * turns);

	/* Item types come by falling area, so a stable sort leaves each width by falling height. */
	for (int32_t side = 0; side < 2 * instance->item_types; side += 2 / turns)
	{
		host_poll_every(side / 2);
		if (is_shape(instance, side, ceiling))
			entries[index->shapes++] =
				(SortEntry){.key = (uint64_t) instance->sizes[side], .index = side};
	}
	sort_entries(entries, index->shapes);

	index->widths = NEW_ARRAY(Tick, index->shapes);
	index->sides = NEW_ARRAY(int32_t, index->shapes);
	for (int32_t shape = 0; shape < index->shapes; shape++)
	{
		host_poll_every(shape);
		index->widths[shape] = (Tick) entries[shape].key;
		index->sides[shape] = entries[shape].index;
	}
	host_free(entries);
}

WidthIndex
width_index_create(const Instance *instance, double height_factor, Tick ceiling)
{
	WidthIndex index = {.instance = instance};

	sort_shapes(&index, ceiling);
	index.shape_of_side = NEW_ARRAY(int32_t, 2 * instance->item_types);
	memset(index.shape_of_side, NO_SHAPE, sizeof(int32_t) * 2 * (size_t) instance->item_types);
	index.tree = NEW_ARRAY(uint64_t, 2 * index.shapes);
	for (int32_t shape = 0; shape < index.shapes; shape++)
	{
		double priority = (double) index.widths[shape] +
						  height_factor * (double) width_index_height(&index, shape);

		host_poll_every(shape);
		index.shape_of_side[index.sides[shape]] = shape;
		index.tree[index.shapes + shape] =
			sort_key_of_double(priority) >> 32 << 32 | (uint32_t) (shape + 1);
	}
	for (size_t node = (size_t) index.shapes - 1; node > 0; node--)
	{
		host_poll_every((int64_t) node);
		index.tree[node] = larger(index.tree[2 * node], index.tree[2 * node + 1]);
	}
	return index;
}

void
width_index_free(WidthIndex *index)
{
	host_free(index->widths);
	host_free(index->sides);
	host_free(index->shape_of_side);
	host_free(index->tree);
}

void
width_index_remove(WidthIndex *index, int32_t shape)
{
	uint64_t *tree = index->tree;
	int32_t node = index->shapes + shape;
	uint64_t withdrawn = tree[node];

	tree[node] = 0;
	for (; node > 1 && tree[node / 2] == withdrawn; node /= 2)
		tree[node / 2] = larger(tree[node], tree[node ^ 1]);
}

int32_t
width_index_up_to(const WidthIndex *index, Tick width)
{
	int32_t first = 0;

	for (int32_t span = index->shapes; span > 1; span -= span / 2)
		first += index->widths[first + span / 2] <= width ? span / 2 : 0;
	return first + (index->widths[first] <= width);
}

int32_t
width_index_best(const WidthIndex *index, int32_t first, int32_t end)
{
	uint64_t best = 0;

	/* Masks in place of branches, which would be mispredicted every other time. */
	for (uint32_t low = (uint32_t) (index->shapes + first), high = (uint32_t) (index->shapes + end);
		 low < high; low = (low + 1) / 2, high /= 2)
	{
		best = larger(best, index->tree[low] & -(uint64_t) (low & 1));
		best = larger(best, index->tree[high - 1] & -(uint64_t) (high & 1));
	}
	return shape_of_node(best);
}

int32_t
width_index_of_height(const WidthIndex *index, int32_t first, int32_t end, Tick height)
{
	for (int32_t span = end - first; span > 1; span -= span / 2)
		first += width_index_height(index, first + span / 2) >= height ? span / 2 : 0;
	return width_index_height(index, first) == height && width_index_has(index, first) ? first
																					   : NO_SHAPE;
}
