/*
 * weights.h
 *	  Applying the weight limit to items that were placed without regard to it.
 */
#ifndef PACKING_WEIGHTS_H
#define PACKING_WEIGHTS_H

#include "packing/offline/reduction.h"

/* Spreads each overweight bin over copies of itself, in which the boxes keep their origins. */
extern void weights_split_bins(const Instance *instance, Layout *layout);

/*
 * Finds a bin for each flat item, in the order of reduction->source, among the
 * layout's or after them. Returns the number of bins then in use.
 */
extern Tick weights_place_flats(const Spec *spec, const ItemList *items, const Reduction *reduction,
								const Layout *layout, int32_t *bins);

/* The bins that the items need for their weight alone. */
extern Tick weights_lower_bound(const Spec *spec, const ItemList *items);

#endif
