/*
 * waiting.h
 *	  An index of the items that wait for room, by arrival and by size.
 */
#ifndef PACKING_POOL_BINS_WAITING_H
#define PACKING_POOL_BINS_WAITING_H

#include "packing/pool/bins/bin_set.h"

/* What some waiting items need at least: a canonical size, a weight and a group's key, or 0. */
typedef const Tick *Need;

static inline int
need_ticks(const Spec *spec)
{
	return spec->dims + 2;
}

extern void need_of_item(const Bins *bins, const PackItem *item, Tick *need);

/* Whether every bin that refuses "need" refuses "other" too. */
extern bool need_is_within(const Spec *spec, Need need, Need other);

/* These pass over an item that fits no bin at all, since only a new spec can place it. */
extern void waiting_add(Bins *bins, const PackItem *item);
extern void waiting_remove(Bins *bins, const PackItem *item);
extern bool waiting_has(Bins *bins, const PackItem *item);

typedef struct WaitingVisitor WaitingVisitor;

struct WaitingVisitor
{
	/* False only if nothing with this need can be placed, now or later in the visit. */
	bool (*may_fit)(WaitingVisitor *visitor, Need need);

	/* Places the item if it can. It then waits no more. */
	bool (*place)(WaitingVisitor *visitor, PackItem *item);
};

/* Offers the stored waiting items to the visitor by arrival, but none that cannot fit. */
extern void waiting_visit(Bins *bins, WaitingVisitor *visitor);

#endif
