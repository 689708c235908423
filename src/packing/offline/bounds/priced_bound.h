/*
 * priced_bound.h
 *	  A lower bound on the price of bins of several types, for vectors and for boxes.
 */
#ifndef PACKING_OFFLINE_BOUNDS_PRICED_BOUND_H
#define PACKING_OFFLINE_BOUNDS_PRICED_BOUND_H

#include "packing/model/catalogue.h"
#include "packing/offline/common/instance.h"

/* For placing every item. The types must be listed by rising price, and each item must fit one. */
extern PackCost priced_lower_bound(const Instance *instance);

/* In a new array, what one item of each item type adds to such a bound. */
extern double *priced_item_values(const Instance *instance);

#endif
