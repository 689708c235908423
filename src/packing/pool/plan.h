/*
 * plan.h
 *	  A rearrangement that is tried out on the bins, and can be taken back.
 *
 * A plan reads a bin's items only when it needs them. Each becomes an entry,
 * with the place that it has in the store and the one that it is to have. Only
 * the difference at the end is ever carried out.
 */
#ifndef PACKING_POOL_PLAN_H
#define PACKING_POOL_PLAN_H

#include "packing/pool/framework.h"

/* The entries that lie in one bin or section. */
typedef struct Crowd
{
	Indexes entries;
	bool complete;
	bool was_in_use;
} Crowd;

typedef struct Plan
{
	Pool *pool;
	const Spec *spec;
	Bins *bins;
	Arena *arena;
	Arena *outer;

	ItemList from; /* an arrival has bin 0 here */
	ItemList to;   /* and one that is lifted, here */
	double *volumes;
	int32_t volumes_allocated;
	IdMap crowds;
	IdMap entered;		/* the handles of stored items that were entered by hand */
	bool read_strip;	/* until then a strip has no crowds */
	ItemList undo;		/* earlier places; each handle is an entry */
	int32_t left_up_to; /* the search for a spare bin has passed over those up to here */

	/* Of the entries that are away from home for no reason of their own. */
	double moved_volume;
	int64_t moved_items;

	/* The bins or sections in which settling may evict, emptiest first. */
	Ticks hosts;
	int32_t next_host;
} Plan;

/* Switches to an arena of its own, until plan_close(). */
extern void plan_open(Plan *plan, Pool *pool);
extern void plan_close(Plan *plan);

/* Makes an entry of an item as it lies in the bins now. Comes before any reading. */
extern int32_t plan_enter(Plan *plan, const PackItem *item, bool stored);

/* All the entries in a bin or section. */
extern const Indexes *plan_read(Plan *plan, int64_t id);
extern void plan_read_strip(Plan *plan);

/* Takes its space back from the online algorithm, which starts afresh if it is needed again. */
extern void plan_dismiss_online(Plan *plan);

/* Does that and ends every other hold, so that all free space is on offer. */
extern void plan_release_holds(Plan *plan);

extern void plan_lift(Plan *plan, int32_t entry);
extern void plan_put(Plan *plan, int32_t entry, const PackItem *placed);
extern void plan_take_back(Plan *plan, int32_t mark);

/* Makes a lifted entry this item. The plan cannot be taken back past this, nor past the next. */
extern void plan_amend(Plan *plan, int32_t entry, const PackItem *item);

/* Takes an entry to be stored just as it now is. */
extern void plan_accept(Plan *plan, int32_t entry);

/* The lowest spare bin that no stored item has yet to leave; failing that, any; or 0. */
extern int32_t plan_spare_bin(Plan *plan);

/* Lists the moves in an order in which they can be made, if there is one. */
extern bool plan_sequence(Plan *plan, MoveReason reason, ItemList *moves);

static inline int32_t
plan_mark(const Plan *plan)
{
	return plan->undo.count;
}

/* The plan cannot be taken back past this. */
static inline void
plan_forget_trials(Plan *plan)
{
	plan->undo.count = 0;
}

static inline PackItem *
plan_item(const Plan *plan, int32_t entry)
{
	return items_at(&plan->to, entry);
}

/* An arrival can go anywhere even if it is pinned. */
static inline bool
plan_is_fixed(const Plan *plan, int32_t entry)
{
	return plan_item(plan, entry)->pinned && items_at(&plan->from, entry)->bin != 0;
}

/* settle.c: finding places for lifted entries among the bins in use. */

typedef struct Limits
{
	Tick end;			 /* along the last axis */
	double moved_volume; /* of the whole plan, as is the next */
	int64_t moved_items;
	int64_t work; /* as the bins count it */
	int hosts;	  /* to look into for each eviction */
} Limits;

extern void plan_list_hosts(Plan *plan);
extern void plan_sort_largest_first(const Plan *plan, Indexes *entries);

extern bool plan_put_in_hole(Plan *plan, int32_t entry, Tick end, int breadth);
extern bool plan_put_in_spare_bin(Plan *plan, int32_t entry);

/*
 * Puts an entry into a hole; else in the place of smaller ones, which are then
 * settled likewise; else into a spare bin. After a failure the plan must be
 * taken back.
 */
extern bool plan_settle(Plan *plan, int32_t entry, const Limits *limits);

/* shortage.c: does all that it can for a lifted entry, moving others by up to this volume. */
extern bool plan_make_room(Plan *plan, int32_t entry, double moved_volume);

#endif
