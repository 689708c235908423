/*
 * frame.h
 *	  Filling the room between a floor and a lid with a lineup's rectangles.
 */
#ifndef PACKING_OFFLINE_STRIP_FRAME_H
#define PACKING_OFFLINE_STRIP_FRAME_H

#include "packing/offline/strip/lineup.h"

/* A level stretch of an outline, which reaches to the x of the next. */
typedef struct Tread
{
	Tick x;
	Tick y;
} Tread;

typedef struct Spot
{
	Tick origin[2];
	int32_t place; /* in the lineup */
} Spot;

typedef struct Frame
{
	Lineup *lineup;
	int32_t items;
	double area; /* of the items */
	Tick width;
	Tick lid;
	const Tread *floor; /* none above the lid, and no two neighbours level */
	int32_t floor_treads;

	/* What the last fill did. */
	Spot *spots;
	int32_t placed;
	uint64_t left_out[LINEUP_WORDS];
	int64_t work;

	Tread *outline; /* from 1 to "treads", between the two walls */
	int32_t treads;
} Frame;

/* The caller sets the width and the lid. */
extern Frame frame_create(Lineup *lineup, const Tread *floor, int32_t floor_treads);

/*
 * Returns the area of the items that are left out, which is 0 only if none is.
 * It gives up, with some number above the limit, once the waste shows that much.
 */
extern double frame_fill(Frame *frame, double limit);

#endif
