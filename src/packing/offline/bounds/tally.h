/*
 * tally.h
 *	  A lower bound that is kept up to date item by item.
 *
 * A tally holds exact sums over a pool's items: of volumes, weights and
 * dual-feasible functions. So removing an item undoes adding it, in any order and
 * any turn. Tallies are stored, which makes the meaning of each sum part of the
 * stored format.
 */
#ifndef PACKING_OFFLINE_BOUNDS_TALLY_H
#define PACKING_OFFLINE_BOUNDS_TALLY_H

#include "packing/model/items.h"

#define MAX_TALLY_WORDS 512

/* A tally is this many words, all zero for no items. Damaged words cannot cause a crash. */
extern int tally_words(const Spec *spec);

/* The first stored format has only this many of them. Set the others to zero. */
extern int tally_words_of_format_1(const Spec *spec);

/* Whether both could be tallies of the same items, in whichever format they began. */
extern bool tally_equal(const Spec *spec, const uint64_t *one, const uint64_t *other);

extern void tally_add(const Spec *spec, uint64_t *tally, const PackItem *item);
extern void tally_remove(const Spec *spec, uint64_t *tally, const PackItem *item);

/* Never above the optimum for the items that were added, nor below their volume bound. */
extern Tick tally_bound(const Spec *spec, const uint64_t *tally);

/* In a strip, a length that some item reaches even in its shortest turn. 0 for bins. */
extern Tick tally_longest(const Spec *spec, const uint64_t *tally);

/* The demands that covering_lp.h takes. The last is tally_bound(). Not for strips. */
extern void tally_demands(const Spec *spec, const uint64_t *tally, double *demands);

/* Vectors only: each axis's load as a share of the highest, or 1 for all if there is no load. */
extern void tally_relative_loads(const Spec *spec, const uint64_t *tally, double *loads);

#endif
