/*
 * space_search.h
 *	  A local search for an order in which a strip's highest boxes fit a shorter strip.
 */
#ifndef PACKING_OFFLINE_STRIP_SPACE_SEARCH_H
#define PACKING_OFFLINE_STRIP_SPACE_SEARCH_H

#include "packing/offline/common/instance.h"

/*
 * Repacks this many of the best layout's highest boxes, for this much work, with
 * targets by the stride (rounds.h). Takes its memory from the current arena.
 */
extern void space_search_run(Search *search, int32_t count, double stride, int64_t work);

#endif
