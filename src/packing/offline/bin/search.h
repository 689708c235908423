/*
 * search.h
 *	  What the offline algorithm "auto" runs for boxes and cubes in bins.
 */
#ifndef PACKING_OFFLINE_BIN_SEARCH_H
#define PACKING_OFFLINE_BIN_SEARCH_H

#include "packing/offline/common/instance.h"

extern void bin_search(Search *search);

#endif
