/*
 * template_search.h
 *	  A search for a valuable template: the pricing of the LP, which is not exact.
 */
#ifndef PACKING_OFFLINE_ROUNDING_TEMPLATE_SEARCH_H
#define PACKING_OFFLINE_ROUNDING_TEMPLATE_SEARCH_H

#include "packing/offline/rounding/template.h"

typedef struct TemplateSearch
{
	const SizeClasses *classes;
	Random random;
	Budget budget;
	Template best;
	double best_value;
	Template trial;
	FreeRegions regions;
} TemplateSearch;

extern TemplateSearch template_search_create(const SizeClasses *classes, int64_t work);

/*
 * Builds one template around a slot of the first class, with no more slots of
 * any class than its limit, and keeps it if it is worth more than the best.
 */
extern void template_search_try(TemplateSearch *search, int32_t first, const double *prices,
								const int32_t *limits);

#endif
