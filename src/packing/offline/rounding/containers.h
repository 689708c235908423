/*
 * containers.h
 *	  Stacks thin rectangles in containers, as Jansen and Prädel's algorithm does.
 */
#ifndef PACKING_OFFLINE_ROUNDING_CONTAINERS_H
#define PACKING_OFFLINE_ROUNDING_CONTAINERS_H

#include "packing/offline/rounding/pieces.h"

typedef struct Containers
{
	Pieces boxes;	 /* the containers, with a layout of their own */
	Selection boxed; /* items in containers; until unpacked, their "bin" is the container */
	Selection small; /* items that are thin both ways, and in no container */
} Containers;

/* Each item must fit a bin as it stands. */
extern Containers containers_fill(const Pieces *items);

/* Gives the items their final places, once the containers have been placed. */
extern void containers_unpack(const Containers *containers, const Pieces *items);

#endif
