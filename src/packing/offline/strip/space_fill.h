/*
 * space_fill.h
 *	  Placing boxes in the lowest maximal space, in an order of preference.
 */
#ifndef PACKING_OFFLINE_STRIP_SPACE_FILL_H
#define PACKING_OFFLINE_STRIP_SPACE_FILL_H

#include "packing/offline/fill/window.h"

/* A box in an order of preference. */
typedef struct OrderedBox
{
	Word least; /* its shortest side on each axis */
	int32_t box;
	int32_t shape; /* the one that is tried first */
} OrderedBox;

typedef struct SpaceFill
{
	const Window *window;
	GridSpaces room; /* what is free before the first box */
	OrderedBox *order;
	int32_t count;
	int candidates; /* how many of the first boxes that fit a space compete for it */

	/* What the last fill did. */
	WindowBin bin;
	OrderedBox *left_out;
	int32_t left_out_count;
} SpaceFill;

/*
 * Places as many boxes as it can, and returns the volume left out. It stops early if
 * the window's budget runs out.
 */
extern double space_fill_run(SpaceFill *fill);

#endif
