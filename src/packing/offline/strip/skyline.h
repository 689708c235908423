/*
 * skyline.h
 *	  The skyline of a 2-D strip: the upper outline of what is placed, in level segments.
 */
#ifndef PACKING_OFFLINE_STRIP_SKYLINE_H
#define PACKING_OFFLINE_STRIP_SKYLINE_H

#include "packing/model/spec.h"

/* Segment 0 stands for both walls, as a neighbour that is higher than any other. */
#define WALL 0
#define WALL_HEIGHT INT64_MAX

typedef struct LinkedSegment
{
	Tick x;
	Tick y;
	Tick width; /* 0 once it is merged into a neighbour */
	int32_t left;
	int32_t right;
} LinkedSegment;

typedef struct StripSkyline
{
	LinkedSegment *segments;
	int32_t *heap; /* from 1 to "count"; the unused segments follow */
	int32_t count;
	int32_t allocated;
} StripSkyline;

/* The lowest segment, and how far its neighbours rise above it. */
typedef struct Gap
{
	Tick x;
	Tick y;
	Tick width;
	Tick left_rise;
	Tick right_rise;
} Gap;

extern StripSkyline strip_skyline_create(Tick width);
extern void strip_skyline_free(StripSkyline *skyline);

/* The lowest gap. Each of the two functions below acts on the gap that this returned last. */
extern Gap strip_skyline_gap(StripSkyline *skyline);

/* Puts a rectangle at one end of the gap, and returns its x. */
extern Tick strip_skyline_place(StripSkyline *skyline, Tick width, Tick height, bool at_left);

/* Wastes the gap up to its lower neighbour, which must not be a wall. */
extern void strip_skyline_waste_gap(StripSkyline *skyline);

#endif
