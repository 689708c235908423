/*
 * rectangle_order.h
 *	  Some hundreds of rectangles in an order of preference, indexed by both sides.
 *
 * A set of positions in the order is a bitmap. For each length that occurs on an axis,
 * we keep the set of rectangles that are no longer. So "the first that is exactly this
 * wide and at most that high" takes a few word operations. A rectangle that may turn
 * has two positions, one for each turn.
 */
#ifndef PACKING_OFFLINE_STRIP_RECTANGLE_ORDER_H
#define PACKING_OFFLINE_STRIP_RECTANGLE_ORDER_H

#include "packing/model/spec.h"

/*
 * The longest bitmap. A fill's time and the index's size both grow with the square of
 * this, so larger instances are searched only at the top. A round figure.
 */
#define ORDER_WORDS 16
#define ORDER_POSITIONS (64 * ORDER_WORDS)

typedef struct Rectangle
{
	Tick side[2];
	int32_t item;
	int16_t rank[2];	/* of each side in its SideIndex */
	int16_t other_turn; /* its position, or this one's if there is no other */
	uint8_t turn;
} Rectangle;

/* The distinct lengths on one axis. A length's rank is its number among them, from 1. */
typedef struct SideIndex
{
	int32_t ranks;
	Tick *lengths;	 /* rising; 0 at rank 0, and INT64_MAX after the last */
	uint64_t *up_to; /* for each rank, the positions whose side is no longer */

	/* A table that gives side_rank() its start: the rank of the length "bucket << shift". */
	int shift;
	int16_t *bucket_rank;
} SideIndex;

typedef struct RectangleOrder
{
	int32_t count;
	int32_t words; /* in a set of positions */
	Rectangle *at;
	SideIndex by_side[2];
} RectangleOrder;

/* Keeps the array, which is in the order of preference, and fills in its ranks. */
extern RectangleOrder *rectangle_order_create(Rectangle *rectangles, int32_t count);
extern void rectangle_order_swap(RectangleOrder *order, int32_t first, int32_t second);

static inline double
rectangle_area(const Rectangle *rectangle)
{
	return (double) rectangle->side[0] * (double) rectangle->side[1];
}

/* A position's bit within its word of a set. */
static inline uint64_t
position_bit(int32_t position)
{
	return UINT64_C(1) << (position & 63);
}

/* The highest rank whose length is at most this. */
static inline int32_t
side_rank(const SideIndex *index, Tick length)
{
	int32_t rank;

	if (length >= index->lengths[index->ranks])
		return index->ranks;
	rank = index->bucket_rank[length >> index->shift];
	while (index->lengths[rank + 1] <= length)
		rank++;
	return rank;
}

/* The set of the rectangles whose side on the axis has at most this rank. */
static inline const uint64_t *
rectangle_order_up_to(const RectangleOrder *order, int axis, int32_t rank)
{
	return order->by_side[axis].up_to + (ptrdiff_t) rank * order->words;
}

#endif
