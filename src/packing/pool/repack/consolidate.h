/*
 * consolidate.h
 *	  Lowering the cost with few moves, in trials each of which is kept or taken back.
 */
#ifndef PACKING_POOL_REPACK_CONSOLIDATE_H
#define PACKING_POOL_REPACK_CONSOLIDATE_H

#include "packing/pool/plan/ejection_chain.h"

typedef struct Consolidation
{
	PackCost goal;	/* a cost that is low enough */
	PackCost bound; /* the lower bound */

	/* The most volume to move for each unit of cost saved, at 1 + epsilon times the bound. */
	double base_rate;
	double epsilon;

	Volume moved_volume;
	int64_t moved_items;
	int64_t work;

	/* Where the plan stood before each trial that may yet be undone. Each lowered the cost. */
	Indexes marks;
} Consolidation;

/* The price at this cost. It rises with the excess over the bound. */
extern double volume_per_saving(const Consolidation *consolidation, PackCost cost);

/* What a trial that starts now may do, if it is to save this much. */
extern Limits consolidation_limits(const Plan *plan, const Consolidation *consolidation,
								   PackCost saving);

/* Notes that the trial which began at the mark has succeeded. */
extern void consolidation_keep_trial(Plan *plan, Consolidation *consolidation, int32_t mark);

/* Lifts and settles these entries, largest first; in a strip, those still past the end. */
extern bool plan_move_out(Plan *plan, Indexes *entries, const Limits *limits);

#endif
