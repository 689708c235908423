/*
 * consolidate.h
 *	  Lowering the cost with few moves, in trials each of which is kept or taken back.
 */
#ifndef PACKING_POOL_REPACK_CONSOLIDATE_H
#define PACKING_POOL_REPACK_CONSOLIDATE_H

#include "packing/pool/plan/ejection_chain.h"

typedef struct Consolidation
{
	PackCost goal; /* a cost that is low enough */
	double bound;  /* the lower bound, or its recent maximum */

	/* The most volume to move for each unit of cost saved, at 1 + epsilon times the bound. */
	double base_rate;
	double least_rate; /* however near the bound the cost is */
	double epsilon;

	Volume moved_volume;
	double value_of_volume; /* what a plan counts a unit of it as, on average: 1 without types */
	int64_t moved_items;
	int64_t work;
	int64_t spare_work; /* by how much savings may still raise the work */
	int64_t earned;		/* by savings, so far */

	int32_t fresh_bin;	   /* that an arrival of this step has opened, or 0 */
	bool only_fresh;	   /* no other is to be emptied */
	bool counts_moves;	   /* the user has limited them */
	bool is_burst;		   /* it has a write's full share, so a later write would not get further */
	bool may_leave_victim; /* partly emptied, for later steps to finish */
	uint8_t round;		   /* in which failed victims are marked and passed over; 0 for none */

	/* Where the plan stood before each trial that may yet be undone. */
	Indexes marks;
} Consolidation;

/* What a unit of cost is worth in moves. It rises with the excess of this cost over the bound. */
extern double volume_per_saving(const Consolidation *consolidation, PackCost cost);

/* What a trial that starts now may do, if it is to save this much. */
extern Limits consolidation_limits(const Plan *plan, const Consolidation *consolidation,
								   PackCost saving);

/* Adds work that a saving has earned. */
extern void consolidation_earn(Consolidation *consolidation, int64_t work);

/* Notes that the trial which began at the mark has succeeded. */
extern void consolidation_keep_trial(Plan *plan, Consolidation *consolidation, int32_t mark);

/* Whether a bin holds an item that must stay. It reads the bin. */
extern bool plan_has_pins(Plan *plan, int64_t id);

#endif
