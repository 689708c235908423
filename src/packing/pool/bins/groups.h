/*
 * groups.h
 *	  Which bins hold a member of a group, whose members must stay apart.
 */
#ifndef PACKING_POOL_BINS_GROUPS_H
#define PACKING_POOL_BINS_GROUPS_H

#include "packing/pool/bins/bin_set.h"

/* Follows an item that joins its bin (+1) or leaves it (-1). */
extern void bins_count_member(Bins *bins, const PackItem *item, int change);

/* Group 0 is no group, and has no members. */
extern bool bins_have_member(Bins *bins, int32_t group, int64_t bin);

#endif
