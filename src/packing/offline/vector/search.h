/*
 * search.h
 *	  What the offline algorithm "auto" runs for vectors.
 */
#ifndef PACKING_OFFLINE_VECTOR_SEARCH_H
#define PACKING_OFFLINE_VECTOR_SEARCH_H

#include "packing/offline/common/instance.h"

extern void vector_search(Search *search);

#endif
