/*
 * dive.h
 *	  Rounds the configuration LP step by step, solving it again after each.
 */
#ifndef PACKING_OFFLINE_VECTOR_DIVE_H
#define PACKING_OFFLINE_VECTOR_DIVE_H

#include "packing/offline/common/instance.h"

/*
 * Offers layouts for about this much work at most. Sizes are rounded up if there
 * are more types than rows; if not, the LP raises the lower bound too.
 */
extern void dive_search(Search *search, int32_t rows, int64_t work);

#endif
