/*
 * hole_search.h
 *	  Finding a free place for an item in the bins that are in use.
 */
#ifndef PACKING_POOL_BINS_HOLE_SEARCH_H
#define PACKING_POOL_BINS_HOLE_SEARCH_H

#include "packing/model/admission.h"
#include "packing/pool/bins/bin_set.h"

/* A breadth: not just a few bins, but every one until the item fits. */
#define LOOK_EVERYWHERE 0

/*
 * The breadth for a write that has no bin to open. It covers some hundred bins of boxes
 * and some thousand of vectors, and so takes a few milliseconds. A round figure.
 */
#define LOOK_WIDELY 64

/*
 * Gives the item a place that ends by "limit" along the last axis, but does not
 * put it there. A breadth of n looks at n times as many bins as an arrival does.
 */
extern bool bins_find_hole(Bins *bins, PackItem *item, Tick limit, int breadth);

/* Likewise, in this bin alone. Returns the hole's score, lower if tighter; INFINITY for none. */
extern double bins_find_hole_in(Bins *bins, const Record *record, PackItem *item);

/*
 * For a box that has been given a place in a bin, but not put there. If the bin is being
 * filled with copies of that box, it gets the next place of a pattern for them instead.
 */
extern void bins_follow_pattern(Bins *bins, PackItem *item);

/* What the record tells of its bin, for bin_admission(). Its free space is not included. */
extern Occupancy bins_occupancy(Bins *bins, const Record *record, const PackItem *item);

#endif
