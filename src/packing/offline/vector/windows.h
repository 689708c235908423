/*
 * windows.h
 *	  Runs the exchange search on a layout of any size, a window of bins at a time.
 */
#ifndef PACKING_OFFLINE_VECTOR_WINDOWS_H
#define PACKING_OFFLINE_VECTOR_WINDOWS_H

#include "packing/offline/common/instance.h"

/* Improves the best layout in place, for about this much work. */
extern void windows_improve(Search *search, int64_t work);

#endif
