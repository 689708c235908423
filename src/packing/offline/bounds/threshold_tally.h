/*
 * threshold_tally.h
 *	  The part of a tally that notices items which leave almost no room beside them.
 */
#ifndef PACKING_OFFLINE_BOUNDS_THRESHOLD_TALLY_H
#define PACKING_OFFLINE_BOUNDS_THRESHOLD_TALLY_H

#include "packing/model/items.h"

extern int threshold_tally_words(const Spec *spec);

/* Adds an item, or with a sign of -1 removes it. */
extern void threshold_tally_count(const Spec *spec, uint64_t *sums, const Tick *size, Tick weight,
								  int sign);

extern Tick threshold_tally_bound(const Spec *spec, const uint64_t *sums);

#endif
