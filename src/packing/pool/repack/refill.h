/*
 * refill.h
 *	  Gathering the free space of loosely packed bins, by moving their boxes to a dense new one.
 */
#ifndef PACKING_POOL_REPACK_REFILL_H
#define PACKING_POOL_REPACK_REFILL_H

#include "packing/pool/repack/consolidate.h"

/* Whether a refill is possible here, and promises to be worth its moves. */
extern bool refill_may_pay(const Plan *plan, const Consolidation *consolidation);

/* Notes that one was wanted but did not promise that. In time, another is tried anyway. */
extern void refill_pass(Pool *pool);

/* Whether the step has the moves and the work left for one. */
extern bool refill_fits_step(const Plan *plan, const Consolidation *consolidation);

/* Fills a spare bin from the plan's lightest targets, and says whether it did. */
extern bool refill_bin(Plan *plan, Consolidation *consolidation);

#endif
