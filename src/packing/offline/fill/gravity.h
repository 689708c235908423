/*
 * gravity.h
 *	  Lowering the boxes of a 3-D layout until each rests on the floor or on another.
 */
#ifndef PACKING_OFFLINE_FILL_GRAVITY_H
#define PACKING_OFFLINE_FILL_GRAVITY_H

#include "packing/offline/common/instance.h"

/*
 * Does nothing unless the items are boxes of three dimensions. No box changes its bin
 * or turn. A strip's cost becomes its new length, which is no greater. "fixed" is NULL, or marks
 * the items that must stay where they are.
 */
extern void gravity_settle(const Instance *instance, Layout *layout, const bool *fixed);

#endif
