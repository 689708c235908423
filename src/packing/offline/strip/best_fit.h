/*
 * best_fit.h
 *	  One greedy pass over a 2-D strip, in O(n log n) time.
 */
#ifndef PACKING_OFFLINE_STRIP_BEST_FIT_H
#define PACKING_OFFLINE_STRIP_BEST_FIT_H

#include "packing/offline/common/instance.h"

/*
 * Where no rectangle is exactly as wide as a gap, the one with the highest width +
 * height_factor * height goes in. Returns the length; the layout may be NULL.
 */
extern Tick strip_best_fit(const Search *search, double height_factor, Budget *budget,
						   Layout *layout);

#endif
