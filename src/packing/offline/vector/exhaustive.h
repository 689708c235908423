/*
 * exhaustive.h
 *	  An exact search for a handful of vectors.
 */
#ifndef PACKING_OFFLINE_VECTOR_EXHAUSTIVE_H
#define PACKING_OFFLINE_VECTOR_EXHAUSTIVE_H

#include "packing/offline/common/instance.h"

#define MAX_EXHAUSTIVE_ITEMS 20

/* If it gets to the end within a small amount of work, the lower bound rises to the cost. */
extern void exhaustive_search(Search *search);

#endif
