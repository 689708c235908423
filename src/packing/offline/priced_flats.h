/*
 * priced_flats.h
 *	  Places the flat items in bins that differ or can run out.
 */
#ifndef PACKING_OFFLINE_PRICED_FLATS_H
#define PACKING_OFFLINE_PRICED_FLATS_H

#include "packing/offline/reduction.h"
#include "packing/offline/result.h"

/* For a list whose other items have their places, which "result" sums up. Updates the result. */
extern void priced_flats_place(const Spec *spec, const Reduction *reduction, bool heed_groups,
							   ItemList *items, OfflineResult *result);

/* The price of the cheapest type that exists and holds the item, or 0 if there is none. */
extern PackCost priced_flat_bound(const Spec *spec, const PackItem *item);

#endif
