/*
 * stacker.h
 *	  Stacking boxes under a lid, always into the lowest maximal space.
 */
#ifndef PACKING_OFFLINE_STRIP_STACKER_H
#define PACKING_OFFLINE_STRIP_STACKER_H

#include "packing/offline/bin/window.h"

/* A box in an order of preference. */
typedef struct Pick
{
	Word least; /* its shortest side on each axis */
	int32_t box;
	int32_t shape; /* the one that is tried first */
} Pick;

typedef struct Stacker
{
	const Window *window;
	SpaceList room; /* what is free before the first box */
	Pick *order;
	int32_t count;
	int rivals; /* how many of the first boxes that fit a space compete for it */

	/* What the last fill did. */
	WindowBin stack;
	Pick *left_out;
	int32_t left_out_count;
} Stacker;

/* Returns the volume left out. It stops early if the window's budget runs out. */
extern double stacker_fill(Stacker *stacker);

#endif
