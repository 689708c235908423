/*
 * pool_state.h
 *	  The inside of a pool. state.c stores it, and docs/guarantees.md has the proofs that use it.
 */
#ifndef PACKING_POOL_PHASE_POOL_STATE_H
#define PACKING_POOL_PHASE_POOL_STATE_H

#include "packing/pool/bins/bin_set.h"
#include "packing/pool/phase/outcome.h"

typedef struct Phase
{
	Volume start_volume;
	PackCost start_cost;
	Volume churn;	/* inserted and deleted since the start */
	int64_t events; /* writes since the start, which earn the work that a repack may take */

	/* The frugal strategy's allowance: it may open beta times the volume that it placed itself. */
	Volume own_volume;
	PackCost opened;
	Tick longest; /* along a strip, of the items that it placed */

	/* The online algorithm runs only once an arrival has been handed to it. */
	bool online;
	bool online_stopped; /* it has had to give its space back in this phase */
	Tick online_start;	 /* while it runs, this stretch of a strip is its own */
	Tick online_end;
} Phase;

typedef struct Pool
{
	const Spec *spec;
	Store *store;
	Bins bins;
	Phase phase;
	PoolStatus totals; /* cost, lower_bound and repack_due are not kept here */
	int64_t arrivals;
	Volume credit;			/* what may still move within the migration limit */
	PackCost offline_bound; /* the last offline lower bound, less what has departed since */
	double offline_excess;	/* of the last offline packing over the bound; fades with each phase */
	uint64_t *tally;
} Pool;

static inline bool
pool_is_frugal(const Pool *pool)
{
	return pool->spec->strategy == STRATEGY_FRUGAL;
}

/* How the bins of a new offline packing are held. */
static inline Hold
pool_hold(const Pool *pool)
{
	return pool_is_frugal(pool) ? HOLD_NONE : HOLD_TEXTBOOK;
}

#endif
