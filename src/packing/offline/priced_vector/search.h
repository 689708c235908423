/*
 * search.h
 *	  What the offline algorithm "auto" runs for vectors in bins of several types.
 */
#ifndef PACKING_OFFLINE_PRICED_VECTOR_SEARCH_H
#define PACKING_OFFLINE_PRICED_VECTOR_SEARCH_H

#include "packing/offline/common/instance.h"

/* As a Problem's priced_search. It also takes boxes of one dimension without weights. */
extern void vector_priced_search(Search *search);

#endif
