/*
 * shelves.h
 *	  A pass over a 2-D strip in shelves that are filled from wall to wall.
 */
#ifndef PACKING_OFFLINE_STRIP_SHELVES_H
#define PACKING_OFFLINE_STRIP_SHELVES_H

#include "packing/offline/common/instance.h"

/*
 * Suits many rectangles of which few lie side by side: there a skyline keeps
 * the sliver that its first row left for all its length. Takes linear time.
 * Returns the length; the layout may be NULL.
 */
extern Tick strip_shelves(const Instance *instance, Budget *budget, Layout *layout);

#endif
