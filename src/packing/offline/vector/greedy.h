/*
 * greedy.h
 *	  One pass over the items, in near-linear time.
 */
#ifndef PACKING_OFFLINE_VECTOR_GREEDY_H
#define PACKING_OFFLINE_VECTOR_GREEDY_H

#include "packing/offline/common/instance.h"

/*
 * First-fit decreasing in one dimension, else norm-based filling; returns the
 * name of which. The layout's cost says how many bins are in use already, and
 * "rooms" what is left in each of them.
 */
extern const char *greedy_pack(const Instance *instance, const Tick *rooms, Layout *layout);

#endif
