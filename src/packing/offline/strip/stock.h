/*
 * stock.h
 *	  The rectangles that are still to be placed, indexed by width.
 *
 * A shape is a type in a turn that fits the strip. Shapes are numbered by
 * rising width, and within a width by falling height. Queries take logarithmic
 * time, and return a shape that has not been withdrawn, or NO_SHAPE.
 */
#ifndef PACKING_OFFLINE_STRIP_STOCK_H
#define PACKING_OFFLINE_STRIP_STOCK_H

#include "packing/offline/common/instance.h"

#define NO_SHAPE (-1)

typedef struct StripStock
{
	const Instance *instance;
	int32_t shapes;
	Tick *widths;
	int32_t *sides; /* where each shape's width is in the instance's sizes: 2 * type + turn */
	int32_t *shape_of_side;
	uint64_t *tree; /* a tournament of priorities, with shape s at node shapes + s; 0 is none */
} StripStock;

static inline Tick
strip_stock_height(const StripStock *stock, int32_t shape)
{
	return stock->instance->sizes[stock->sides[shape] ^ 1];
}

static inline bool
strip_stock_has(const StripStock *stock, int32_t shape)
{
	return shape != NO_SHAPE && stock->tree[stock->shapes + shape] != 0;
}

/*
 * A shape's priority is its width + height_weight * height. A rectangle that
 * can lie down is not offered standing if it is then taller than the ceiling.
 */
extern StripStock strip_stock_create(const Instance *instance, double height_weight, Tick ceiling);
extern void strip_stock_free(StripStock *stock);
extern void strip_stock_withdraw(StripStock *stock, int32_t shape);

/* How many shapes, withdrawn or not, are at most this wide. */
extern int32_t strip_stock_up_to(const StripStock *stock, Tick width);

/* Among the shapes from "first" to before "end". */
extern int32_t strip_stock_foremost(const StripStock *stock, int32_t first, int32_t end);

/* Those shapes must be of one width. */
extern int32_t strip_stock_of_height(const StripStock *stock, int32_t first, int32_t end,
									 Tick height);

#endif
