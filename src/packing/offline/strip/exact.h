/*
 * exact.h
 *	  The shortest strip for a handful of boxes, with proof.
 */
#ifndef PACKING_OFFLINE_STRIP_EXACT_H
#define PACKING_OFFLINE_STRIP_EXACT_H

#include "packing/offline/common/instance.h"

/*
 * Shortens the best layout until that is proven impossible, which raises the lower
 * bound, or until the round's limit is reached. Does nothing for more than a few items.
 */
extern void strip_exact_run(Search *search, int64_t round);

#endif
