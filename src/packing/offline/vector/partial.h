/*
 * partial.h
 *	  Layouts in which some items have no bin yet.
 */
#ifndef PACKING_OFFLINE_VECTOR_PARTIAL_H
#define PACKING_OFFLINE_VECTOR_PARTIAL_H

#include "packing/offline/common/instance.h"

/* Takes every item out of its bin. */
extern void partial_clear(const Instance *instance, Layout *layout);

/* Packs the items that have no bin by the greedy pass: into the open bins first, then new ones. */
extern void partial_complete(const Instance *instance, Layout *layout);

/* Likewise, but opens no bin, so items may remain. */
extern void partial_fill_gaps(const Instance *instance, Layout *layout);

#endif
