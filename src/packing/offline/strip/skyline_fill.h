/*
 * skyline_fill.h
 *	  Filling the room between a floor and a height_limit with a order's rectangles.
 */
#ifndef PACKING_OFFLINE_STRIP_SKYLINE_FILL_H
#define PACKING_OFFLINE_STRIP_SKYLINE_FILL_H

#include "packing/offline/strip/rectangle_order.h"

/* A level stretch of an skyline, which reaches to the x of the next. */
typedef struct Segment
{
	Tick x;
	Tick y;
} Segment;

typedef struct PlacedRectangle
{
	Tick origin[2];
	int32_t position; /* in the order */
} PlacedRectangle;

typedef struct SkylineFill
{
	RectangleOrder *order;
	int32_t items;
	double area; /* of the items */
	Tick width;
	Tick height_limit;
	const Segment *floor; /* none above the height_limit, and no two neighbours level */
	int32_t floor_segments;

	/* What the last fill did. */
	PlacedRectangle *placements;
	int32_t placed;
	uint64_t left_out[ORDER_WORDS];
	int64_t work;

	Segment *skyline; /* from 1 to "treads", between the two walls */
	int32_t segments;
} SkylineFill;

/* The caller sets the width and the height_limit. */
extern SkylineFill skyline_fill_create(RectangleOrder *order, const Segment *floor,
									   int32_t floor_segments);

/*
 * Returns the area of the items that are left out, which is 0 only if none is.
 * It gives up, with some number above the limit, once the waste shows that much.
 */
extern double skyline_fill_run(SkylineFill *fill, double limit);

#endif
