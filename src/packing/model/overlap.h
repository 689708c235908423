/*
 * overlap.h
 *	  Finding the boxes of one bin that overlap.
 */
#ifndef PACKING_MODEL_OVERLAP_H
#define PACKING_MODEL_OVERLAP_H

#include "packing/model/items.h"

typedef void (*OverlapReport)(const PackItem *box, const PackItem *earlier, void *context);

/*
 * Go through the boxes in order, and report each that overlaps an earlier one
 * which was not itself reported. All lie inside the bin, and have no zero side.
 */
extern void overlaps_find(const Spec *spec, const PackItem *const *boxes, int32_t count,
						  OverlapReport report, void *context);

#endif
