/*
 * space_search.h
 *	  A local search for an order in which a strip's highest boxes fit under a lower height_limit.
 */
#ifndef PACKING_OFFLINE_STRIP_SPACE_SEARCH_H
#define PACKING_OFFLINE_STRIP_SPACE_SEARCH_H

#include "packing/offline/common/instance.h"

/* Lifts this many boxes off the best layout. Takes its memory from the current arena. */
extern void space_search_run(Search *search, int32_t count, double stride, int64_t work);

#endif
