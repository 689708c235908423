/*
 * tidy.h
 *	  Lowering the cost with few moves, in trials each of which is kept or taken back.
 */
#ifndef PACKING_POOL_TIDY_H
#define PACKING_POOL_TIDY_H

#include "packing/pool/plan.h"

typedef struct Tidying
{
	Tick goal;	/* a cost that is low enough */
	Tick bound; /* the lower bound */

	/* The most volume to move for each unit of cost saved, at 1 + epsilon times the bound. */
	double price;
	double epsilon;

	double moved_volume;
	int64_t moved_items;
	int64_t work;

	/* Where the plan stood before each trial that may yet be undone. Each lowered the cost. */
	Indexes marks;
} Tidying;

extern void tidy_bins(Plan *plan, Tidying *tidying);
extern void tidy_strip(Plan *plan, Tidying *tidying);

/* The price at this cost. It rises with the excess over the bound. */
extern double tidying_price(const Tidying *tidying, Tick cost);

/* What a trial that starts now may do, if it is to save this much. */
extern Limits tidying_limits(const Plan *plan, const Tidying *tidying, Tick saving);

/* Notes that the trial which began at the mark has succeeded. */
extern void tidying_keep_trial(Plan *plan, Tidying *tidying, int32_t mark);

/* Lifts and settles these entries, largest first; in a strip, those still past the end. */
extern bool plan_clear_out(Plan *plan, Indexes *entries, const Limits *limits);

#endif
