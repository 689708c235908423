/*
 * width_index.h
 *	  The rectangles that are still to be placed, indexed by width.
 *
 * A shape is an item type in a turn that fits the strip. Shapes are numbered by rising
 * width, and within a width by falling height. Queries take logarithmic time, and
 * return a shape that has not been removed, or NO_SHAPE.
 */
#ifndef PACKING_OFFLINE_STRIP_WIDTH_INDEX_H
#define PACKING_OFFLINE_STRIP_WIDTH_INDEX_H

#include "packing/offline/common/instance.h"

#define NO_SHAPE (-1)

typedef struct WidthIndex
{
	const Instance *instance;
	int32_t shapes;
	Tick *widths;
	int32_t *sides; /* where each shape's width is in the instance's sizes: 2 * type + turn */
	int32_t *shape_of_side; /* the inverse of that, or NO_SHAPE */
	uint64_t *tree;			/* shape s is the leaf shapes + s; 0 where all are removed */
} WidthIndex;

static inline Tick
width_index_height(const WidthIndex *index, int32_t shape)
{
	return index->instance->sizes[index->sides[shape] ^ 1];
}

static inline bool
width_index_has(const WidthIndex *index, int32_t shape)
{
	return shape != NO_SHAPE && index->tree[index->shapes + shape] != 0;
}

/*
 * A shape's priority is its width + height_factor * height. A rectangle that
 * can lie down is not offered standing if it is then taller than the ceiling.
 */
extern WidthIndex width_index_create(const Instance *instance, double height_factor, Tick ceiling);
extern void width_index_free(WidthIndex *index);
extern void width_index_remove(WidthIndex *index, int32_t shape);

/* How many shapes, removed or not, are at most this wide. */
extern int32_t width_index_up_to(const WidthIndex *index, Tick width);

/* The shape with the highest priority, from "first" to before "end". */
extern int32_t width_index_best(const WidthIndex *index, int32_t first, int32_t end);

/* A shape of exactly this height in that range, whose shapes must all have one width. */
extern int32_t width_index_of_height(const WidthIndex *index, int32_t first, int32_t end,
									 Tick height);

#endif
