/*
 * steps.h
 *	  Ruin and recreate on a window whose bins may change their types.
 */
#ifndef PACKING_OFFLINE_PRICED_BIN_STEPS_H
#define PACKING_OFFLINE_PRICED_BIN_STEPS_H

#include "packing/offline/bin/refill.h"
#include "packing/offline/priced_bin/state.h"

typedef struct PricedSteps
{
	const PricedState *priced;
	Refill refill;
	int32_t most_bins; /* for which the window has room */
	int32_t *left;	   /* the bins of each type that are in neither the layout nor a trial */
	PackCost price;	   /* of the window's bins */
	PackCost ceiling;  /* no step may end above it */
	double worth;	   /* the penalty that one unit of price makes up for */
	double fill;	   /* the share of their sizes that the bins held at first */
	double slack;	   /* how much worse a step may be, to get under the ceiling */
	double rise;	   /* the share of the usual rises that penalties get */

	/* The current step. */
	int32_t ruined;
	int32_t trials;
	PackCost allowance; /* for more trials */
	double allowed;		/* the penalties that it may yet leave unplaced */
	double size_left;	/* of the boxes that wait */
	int32_t *plan;		/* types for the trials, and room for as many again */
} PricedSteps;

/* Takes one step, and says whether it was kept. */
extern bool priced_step(PricedSteps *steps);

#endif
