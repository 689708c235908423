/*
 * vector_classes.h
 *	  Rounding many sizes up to a few.
 */
#ifndef PACKING_OFFLINE_VECTOR_VECTOR_CLASSES_H
#define PACKING_OFFLINE_VECTOR_VECTOR_CLASSES_H

#include "packing/offline/common/instance.h"

typedef struct VectorClasses
{
	Instance rounded; /* a type for each group, in no order; it may have no items */
	int32_t *member;  /* the real item behind each of its items */
	int32_t *left;	  /* how many of each group are not yet handed out */
	bool exact;		  /* no size had to grow */
} VectorClasses;

/*
 * Sorts the items that have no bin, and that take more than the given share of
 * one in some dimension, into at most so many groups. If they are of more types
 * than that, the groups are equally large; in one dimension this is linear
 * grouping.
 */
extern VectorClasses vector_classes_create(const Instance *instance, const Layout *layout,
										   double small_share, int32_t max_classes);

/* What the groups have left, as groups of its own: those that are not empty, in their order. */
extern VectorClasses vector_classes_remaining(const VectorClasses *classes);

#endif
