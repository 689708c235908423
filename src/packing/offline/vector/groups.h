/*
 * groups.h
 *	  Rounding many sizes up to a few.
 */
#ifndef PACKING_OFFLINE_VECTOR_GROUPS_H
#define PACKING_OFFLINE_VECTOR_GROUPS_H

#include "packing/offline/common/instance.h"

typedef struct Groups
{
	Instance rounded; /* a type for each group, in no order; it may have no items */
	int32_t *member;  /* the real item behind each of its items */
	int32_t *left;	  /* how many of each group are not yet handed out */
	bool exact;		  /* no size had to grow */
} Groups;

/*
 * Sorts the items that have no bin, and that take more than the given share of
 * one in some dimension, into at most so many groups. If they are of more types
 * than that, the groups are equally large; in one dimension this is linear
 * grouping.
 */
extern Groups groups_create(const Instance *instance, const Layout *layout, double small_share,
							int32_t most_groups);

/* What the groups have left, as groups of its own: those that are not empty, in their order. */
extern Groups groups_rest(const Groups *groups);

#endif
