/*
 * part.h
 *	  Some items of an instance, as an instance of their own.
 */
#ifndef PACKING_OFFLINE_COMMON_PART_H
#define PACKING_OFFLINE_COMMON_PART_H

#include "packing/offline/common/instance.h"
#include "packing/util/lists.h"

/* The items must be listed in rising order. Item i of the part is items->at[i] of the whole. */
extern Instance instance_part(const Instance *whole, const Indexes *items);

/* The items that have a bin, or those that have none, in rising order. */
extern Indexes layout_items(const Instance *instance, const Layout *layout, bool placed);

#endif
