/*
 * rectangle_order.h
 *	  Some hundreds of rectangles in an order of preference, indexed by both sides.
 *
 * A set of positions in the order is a bitmap, so "the first that is this wide and
 * at most that high" takes a few word operations. A rectangle that may turn has
 * two positions, one for each turn.
 */
#ifndef PACKING_OFFLINE_STRIP_RECTANGLE_ORDER_H
#define PACKING_OFFLINE_STRIP_RECTANGLE_ORDER_H

#include "packing/model/spec.h"

#define ORDER_WORDS 16
#define ORDER_POSITIONS (64 * ORDER_WORDS)

typedef struct Rectangle
{
	Tick side[2];
	int32_t item;
	int16_t rank[2];	/* of each side on its index */
	int16_t other_turn; /* the position of the other turn, or else its own */
	uint8_t turn;
} Rectangle;

/* The lengths that occur on one axis. */
typedef struct SideIndex
{
	int32_t ranks;
	Tick *lengths;	 /* rising; 0 at rank 0, and INT64_MAX after the last */
	uint64_t *up_to; /* for each rank, the positions whose side is no longer */
	int shift;
	int16_t *bucket_rank; /* of the length bucket << shift */
} SideIndex;

typedef struct RectangleOrder
{
	int32_t count;
	int32_t words; /* in a set of positions */
	Rectangle *at;
	SideIndex by_side[2];
} RectangleOrder;

/* Takes over the rectangles, and fills in their ranks. */
extern RectangleOrder *rectangle_order_create(Rectangle *rectangles, int32_t count);
extern void rectangle_order_swap(RectangleOrder *order, int32_t first, int32_t second);

static inline double
rectangle_area(const Rectangle *rectangle)
{
	return (double) rectangle->side[0] * (double) rectangle->side[1];
}

/* Within its word of a set. */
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

static inline const uint64_t *
rectangle_order_up_to(const RectangleOrder *order, int axis, int32_t rank)
{
	return order->by_side[axis].up_to + (ptrdiff_t) rank * order->words;
}

#endif
