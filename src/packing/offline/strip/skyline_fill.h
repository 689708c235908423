/*
 * skyline_fill.h
 *	  Placing rectangles on a skyline, in an order of preference and under a height limit.
 */
#ifndef PACKING_OFFLINE_STRIP_SKYLINE_FILL_H
#define PACKING_OFFLINE_STRIP_SKYLINE_FILL_H

#include "packing/offline/strip/rectangle_order.h"

/* A level stretch of a skyline, which reaches to the x of the next. */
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
	const Segment *floor; /* the skyline at the start: within the limit, no neighbours level */
	int32_t floor_segments;

	/* What the last fill did. */
	PlacedRectangle *placements;
	int32_t placed;
	uint64_t left_out[ORDER_WORDS];
	int64_t work;

	Segment *skyline; /* from 1 to "segments", between the two walls */
	int32_t segments;
} SkylineFill;

/* The caller then sets the width and the height limit. */
extern SkylineFill skyline_fill_create(RectangleOrder *order, const Segment *floor,
									   int32_t floor_segments);

/*
 * Places as many rectangles as it can. Returns the area of those left out, which is 0
 * only if none is. As soon as the waste shows that this will exceed "limit", it stops
 * and returns some number above that.
 */
extern double skyline_fill_run(SkylineFill *fill, double limit);

#endif
