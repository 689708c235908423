/*
 * ejection_chain.h
 *	  Finding a place for an item by evicting smaller ones.
 */
#ifndef PACKING_POOL_PLAN_EJECTION_CHAIN_H
#define PACKING_POOL_PLAN_EJECTION_CHAIN_H

#include "packing/pool/plan/candidates.h"

/* When a chain gives up. */
typedef struct Limits
{
	Tick end;			 /* no item may reach past this along the last axis */
	Volume moved_volume; /* of the whole plan, as is the next */
	int64_t moved_items;
	int64_t work;  /* a value of Bins.work */
	int targets;   /* bins to look into for each eviction */
	int exchanges; /* for a larger item, in one chain; only vectors may have any */
	bool no_new_bins;
} Limits;

/*
 * Puts an unplaced entry into a hole; else in the place of smaller ones, which are
 * then placed likewise; else into a spare bin. After a failure, undo the plan.
 */
extern bool plan_place_by_ejection(Plan *plan, int32_t entry, const Limits *limits);

#endif
