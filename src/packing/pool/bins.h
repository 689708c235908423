/*
 * bins.h
 *	  A pool's bins, or its strip: what is where, what it costs, and where there is room.
 *
 * A strip's free space is cut along its length into sections, which are
 * searched and updated just as bins are. No hole reaches across two of them.
 */
#ifndef PACKING_POOL_BINS_H
#define PACKING_POOL_BINS_H

#include "packing/model/placement.h"
#include "packing/pool/store/cache.h"

#define NO_SECTIONS (-1)

/* How widely bins_find_hole() looks: a multiple of what an arrival may take, or everywhere. */
#define LOOK_EVERYWHERE 0

typedef struct Bins
{
	const Spec *spec;
	Cache cache;
	Tick cost;
	int32_t frontier; /* each number below it has a record, and no empty bin from it on is spare */
	int32_t newest;	  /* the bin that was opened last */
	Tick top;		  /* where the last section starts, or NO_SECTIONS */
	int64_t pieces;	  /* of rulers, ever made */

	const uint64_t *tally; /* of their pool's items, or NULL */

	/* The rest lasts for one call of the pool. */
	Store *group_source; /* has the members of groups not yet met; NULL if there are no more */
	IdMap members;		 /* of each group in each bin */
	int64_t shunned;	 /* the id of a bin whose holes are not offered */
	int64_t work;		 /* done so far, counted alike whatever is cached */
} Bins;

/* With no store, they live in memory alone. */
extern void bins_init(Bins *bins, const Spec *spec, Store *store);
extern void bins_begin_call(Bins *bins, Store *group_source);

/* The place that the item names must be free. */
extern void bins_put(Bins *bins, const PackItem *item);
extern void bins_lift(Bins *bins, const PackItem *item);

/* Like bins_put() for each item that has a bin, but faster. None of those bins is in use. */
extern void bins_fill(Bins *bins, const ItemList *items, Hold hold);

/* Forgets all but which bins are drained, and starts again from these items. */
extern void bins_reset(Bins *bins, const ItemList *items, Hold hold);

/* Works out a record's free space anew from all its items, and ends any hold on it. */
extern void bins_survey(Bins *bins, Record *record, const ItemList *items,
						const Indexes *residents);

/* Follows any change of a bin or section. An empty bin's record may be gone afterwards. */
extern void bins_refile(Bins *bins, Record *record);

/* The records that a placed item lies in: its bin, or its sections. NULL ends them. */
extern Record *bins_first_under(Bins *bins, const PackItem *item);
extern Record *bins_next_under(Bins *bins, const PackItem *item, const Record *record);

/* numbers.c: which bins exist. */

static inline int32_t
bins_highest(const Spec *spec)
{
	return spec->max_bins > 0 && spec->max_bins < MAX_ITEMS ? spec->max_bins : MAX_ITEMS;
}

/* The lowest number above "after" of a bin that could be opened, or 0. */
extern int32_t bins_spare(Bins *bins, int32_t after);
extern Record *bins_claim(Bins *bins, int32_t number); /* its record, made if need be */
extern void bins_give_back(Bins *bins, Record *record);
extern bool bins_is_drained(Bins *bins, int32_t number);

/* groups.c: who must stay apart. */

extern void bins_count_member(Bins *bins, const PackItem *item, int change);
extern bool bins_have_member(Bins *bins, int32_t group, int64_t bin);
extern int64_t bins_with_members(Bins *bins, int32_t group);

/* holes.c: where there is room. */

/* Gives the item a place in a bin that is in use, ending by "limit", but does not put it there. */
extern bool bins_find_hole(Bins *bins, PackItem *item, Tick limit, int breadth);

/* Whether neither a weight nor a group keeps the item out of the bin. */
extern bool bins_admit(Bins *bins, const Record *record, const PackItem *item);
extern int64_t bins_room(const Bins *bins, const Record *record);

static inline Span
record_span(const Spec *spec, const Record *record)
{
	if (record_is_bin(record))
		return whole_span(spec);
	return (Span){FIRST_SECTION_ID - record->key.id, record->end};
}

/* The number that an item in this bin or section has. */
static inline int32_t
record_bin(const Record *record)
{
	return record_is_bin(record) ? (int32_t) record->key.id : 1;
}

/* How far along the last axis an item can reach at no cost. */
static inline Tick
bins_free_limit(const Bins *bins)
{
	return bins->spec->problem->strip ? bins->cost : whole_span(bins->spec).end;
}

#endif
