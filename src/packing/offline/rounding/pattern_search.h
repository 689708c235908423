/*
 * pattern_search.h
 *	  A heuristic search for a pattern of high dual value: the pricing step of pattern_lp.c.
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
 * Builds one pattern that starts with a slot of the class "first", and has no more
 * slots of any class than its limit. It becomes "best" if its total dual value
 * exceeds best_value.
 */
extern void pattern_search_try(PatternSearch *search, int32_t first, const double *duals,
							   const int32_t *limits);

#endif
