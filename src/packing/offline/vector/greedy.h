/*
 * greedy.h
 *	  The greedy pass for vectors, which packs all items once in near-linear time.
 */
#ifndef PACKING_OFFLINE_VECTOR_GREEDY_H
#define PACKING_OFFLINE_VECTOR_GREEDY_H

#include "packing/offline/common/instance.h"

/*
 * Packs all items, and returns the name of the algorithm that it used. On entry,
 * layout->cost is the number of bins that are already open, and "rooms" has the
 * free room of each. Those bins are filled first.
 */
extern const char *greedy_pack(const Instance *instance, const Tick *rooms, Layout *layout);

#endif
