/*
 * framework.h
 *	  The inside of a pool, for the files that make it up. docs/guarantees.md has the proofs.
 */
#ifndef PACKING_POOL_FRAMEWORK_H
#define PACKING_POOL_FRAMEWORK_H

#include "packing/pool/bins.h"
#include "packing/pool/pool.h"

typedef struct Phase
{
	double start_volume;
	Tick start_cost;
	double churn;

	/* The frugal strategy may open beta times the volume that it placed itself, plus a little. */
	double own_volume;
	Tick opened;
	Tick longest; /* along a strip, of what it placed */

	/* Once the online algorithm is at work, a strip from the fence to the reach is its own. */
	bool online;
	Tick fence;
	Tick reach;
	bool dismissed; /* it has had to give its space back */

	int64_t events; /* which earn the work that a repack may take */
} Phase;

struct Pool
{
	const Spec *spec;
	Store *store;
	Bins bins;
	Phase phase;
	PoolStatus totals; /* but for the cost, the lower bound and whether a repack is due */
	int64_t arrivals;
	double credit;		   /* the volume that may still move within the migration limit */
	Tick proven;		   /* an offline lower bound, less what has departed since */
	double offline_excess; /* of the last offline packing over the bound; fades with each phase */
	uint64_t *tally;
};

static inline bool
pool_is_frugal(const Pool *pool)
{
	return pool->spec->strategy == STRATEGY_FRUGAL;
}

static inline Hold
pool_hold(const Pool *pool)
{
	return pool_is_frugal(pool) ? HOLD_NONE : HOLD_SEALED;
}

/* phase.c: the accounts. */

extern void phase_count_arrival(Pool *pool, const PackItem *item);
extern void phase_count_departure(Pool *pool, const PackItem *item);
extern void phase_count_events(Pool *pool, int32_t rows);
extern void phase_count_moves(Pool *pool, const ItemList *moves, RepackReport *report);
extern double phase_migration_limit(const Pool *pool);
extern bool phase_is_over(const Pool *pool);
extern void phase_begin(Pool *pool);

extern Tick pool_lower_bound(const Pool *pool);

/* Whether the frugal strategy may add this cost for arrivals of this volume and length. */
extern bool phase_may_open(const Pool *pool, Tick cost, double volume, Tick longest);
extern void phase_open(Pool *pool, Tick cost, double volume, Tick longest);

/* Whether the cost shows the theorem's premise. "longest" must not exceed the longest item. */
extern bool phase_certifies(const Pool *pool, Tick longest);

/* site.c: the online algorithm. */

/* Gives the item a place, but does not put it there. A bin must be spare. */
extern void online_choose(Pool *pool, PackItem *item);
extern void online_forget(Pool *pool); /* its notes; its bins are still held */

/* arrivals.c */

/* Gives the item a place, but does not put it there. False if it needs a bin and none is left. */
extern bool arrival_choose(Pool *pool, PackItem *item);

/* Places and puts all that it can, and says whether that was all. The others keep bin 0. */
extern bool arrivals_place(Pool *pool, ItemList *arrivals);

#endif
