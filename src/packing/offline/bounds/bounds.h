/*
 * bounds.h
 *	  Each problem's lower bound on the cost of an instance.
 */
#ifndef PACKING_OFFLINE_BOUNDS_BOUNDS_H
#define PACKING_OFFLINE_BOUNDS_BOUNDS_H

#include "packing/offline/common/instance.h"

extern Tick vector_lower_bound(const Instance *instance);
extern Tick bin_lower_bound(const Instance *instance);
extern Tick strip_lower_bound(const Instance *instance);

#endif
