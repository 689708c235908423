/*
 * reduction.h
 *	  From a list of items to an instance, and what it takes to find the way back.
 */
#ifndef PACKING_REDUCTION_H
#define PACKING_REDUCTION_H

#include "packing/offline/common/instance.h"

typedef struct Reduction
{
	Instance instance;		 /* has no items if all are flat */
	Tick unit[MAX_DIMS + 1]; /* ticks in one of the instance's, for each axis and then weight */

	/*
	 * Places in the list: those of the instance's items, by their numbers, and
	 * then those of the flat ones, which have no volume.
	 */
	int32_t *source;
} Reduction;

/* The instance depends on the items' sizes and weights, but not on their order. */
extern void reduction_build(Reduction *reduction, const Spec *spec, const ItemList *items);

#endif
