/*
 * search.h
 *	  What the offline algorithm "auto" runs for boxes and cubes in a strip.
 */
#ifndef PACKING_OFFLINE_STRIP_SEARCH_H
#define PACKING_OFFLINE_STRIP_SEARCH_H

#include "packing/offline/common/instance.h"

extern void strip_search(Search *search);

#endif
