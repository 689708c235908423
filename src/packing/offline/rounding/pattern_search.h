/*
 * pattern_search.h
 *	  A search for a valuable template: the pricing of the LP, which is not exact.
 */
#ifndef PACKING_OFFLINE_ROUNDING_PATTERN_SEARCH_H
#define PACKING_OFFLINE_ROUNDING_PATTERN_SEARCH_H

#include "packing/offline/rounding/pattern.h"

typedef struct PatternSearch
{
	const SizeClasses *classes;
	Random random;
	Budget budget;
	Pattern best;
	double best_value;
	Pattern trial;
	FreeRegions regions;
} PatternSearch;

extern PatternSearch pattern_search_create(const SizeClasses *classes, int64_t work);

/*
 * Builds one template around a slot of the first class, with no more slots of
 * any class than its limit, and keeps it if it is worth more than the best.
 */
extern void pattern_search_try(PatternSearch *search, int32_t first, const double *duals,
							   const int32_t *limits);

#endif
