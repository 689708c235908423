/*
 * vector_classes.h
 *	  Rounds many sizes of vectors up to a few classes, so that the LP has few rows.
 */
#ifndef PACKING_OFFLINE_VECTOR_VECTOR_CLASSES_H
#define PACKING_OFFLINE_VECTOR_VECTOR_CLASSES_H

#include "packing/offline/common/instance.h"

typedef struct VectorClasses
{
	Instance rounded; /* an item type for each class, unsorted; it may have no items */
	int32_t *member;  /* the real item behind each of its items */
	int32_t *left;	  /* for each class, how many of its items have no bin yet */
	bool exact;		  /* no size was rounded up */
} VectorClasses;

/*
 * Makes at most "max_classes" classes of the items that have no bin, and that take
 * more than "small_share" of a bin in some dimension.
 */
extern VectorClasses vector_classes_create(const Instance *instance, const Layout *layout,
										   double small_share, int32_t max_classes);

/* The items that the classes have left, as new classes. Empty ones are dropped; the order stays. */
extern VectorClasses vector_classes_remaining(const VectorClasses *classes);

#endif
