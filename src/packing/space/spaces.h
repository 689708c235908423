/*
 * spaces.h
 *	  The two ways to track the free space of a stored bin.
 */
#ifndef PACKING_SPACE_SPACES_H
#define PACKING_SPACE_SPACES_H

#include "packing/model/space.h"

extern const SpaceMethods vector_space;
extern const SpaceMethods box_space; /* also for cubes, and for a section of a strip */

#endif
