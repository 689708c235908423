/*
 * outcome.h
 *	  What a pool reports: its status, and the moves of a step.
 */
#ifndef PACKING_POOL_PHASE_OUTCOME_H
#define PACKING_POOL_PHASE_OUTCOME_H

#include "packing/model/items.h"

typedef struct PoolStatus
{
	int64_t step;
	int64_t items;
	PackCost cost;
	PackCost lower_bound;
	Volume volume; /* of the items present */
	int64_t repacks;
	Volume churned_volume;
	Volume migrated_volume;	 /* by REASON_REPACK */
	Volume requested_volume; /* by the other reasons */
	bool repack_due;
	bool certified; /* at the last phase end, the cost was shown to be near the optimum */
} PoolStatus;

/* A row of the repack log. */
typedef struct RepackReport
{
	int64_t repack; /* counts from 1; 0 if there was none */
	int64_t items;
	PackCost
		cost_before; /* with the step's arrivals; cost_after if they were packed offline at once */
	PackCost cost_after;
	PackCost lower_bound;
	const char *algorithm;
	int64_t moved_items; /* counts moves, so an item that is staged on its way counts twice */
	Volume moved_volume;
	bool certified;
} RepackReport;

typedef struct Outcome
{
	/* In the order to carry them out: each is the item as placed afterwards, with a reason. */
	ItemList moves;
	RepackReport report; /* covers the moves whose reason is repack or manual */
} Outcome;

/* Empties the outcome, whose moves then stay in the current arena. */
static inline void
outcome_init(Outcome *outcome, const Spec *spec)
{
	outcome->report = (RepackReport){0};
	items_init(&outcome->moves, spec);
	items_reserve(&outcome->moves, 1);
}

#endif
