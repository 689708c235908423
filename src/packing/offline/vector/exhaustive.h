/*
 * exhaustive.h
 *	  An exact search for a handful of vectors.
 */
#ifndef PACKING_OFFLINE_VECTOR_EXHAUSTIVE_H
#define PACKING_OFFLINE_VECTOR_EXHAUSTIVE_H

#include "packing/offline/common/instance.h"

/* Beyond this, the search is not worth starting with so little work. A round figure. */
#define MAX_EXHAUSTIVE_ITEMS 20

/* Offers better layouts. If it finishes, it raises the lower bound to the best cost. */
extern void exhaustive_search(Search *search);

#endif
