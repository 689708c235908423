/*
 * dive.h
 *	  Makes layouts from the configuration LP, by diving.
 */
#ifndef PACKING_OFFLINE_VECTOR_DIVE_H
#define PACKING_OFFLINE_VECTOR_DIVE_H

#include "packing/offline/common/instance.h"

/*
 * Offers layouts, for at most about this much work. If there are more item types
 * than "rows", their sizes are rounded up. If not, the LP also raises the search's
 * lower bound.
 */
extern void dive_search(Search *search, int32_t rows, int64_t work);

#endif
