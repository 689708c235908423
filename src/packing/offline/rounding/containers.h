/*
 * containers.h
 *	  Jansen and Prädel's classes of rectangles, with the thin ones stacked in containers.
 */
#ifndef PACKING_OFFLINE_ROUNDING_CONTAINERS_H
#define PACKING_OFFLINE_ROUNDING_CONTAINERS_H

#include "packing/offline/rounding/pieces.h"

typedef struct Containers
{
	Pieces
		boxes; /* each holds one large item or a stack of thin ones; they have their own layout */
	Selection boxed; /* items; until they are unpacked, their bin is their box */
	Selection small; /* items that are in no box */
} Containers;

/* Each item must fit a bin as it stands. */
extern Containers containers_fill(const Pieces *items);

/* Gives the boxed items their places, once the boxes have theirs. */
extern void containers_unpack(const Containers *containers, const Pieces *items);

#endif
