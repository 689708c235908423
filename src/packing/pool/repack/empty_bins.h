/*
 * empty_bins.h
 *	  Saving bins by emptying the lightest into the others.
 */
#ifndef PACKING_POOL_REPACK_EMPTY_BINS_H
#define PACKING_POOL_REPACK_EMPTY_BINS_H

#include "packing/pool/repack/consolidate.h"

/*
 * Tries the plan's targets in turn. Unless it "persists", one failure ends that. Says whether
 * it gave up for its failures, rather than at the goal or for lack of moves or work.
 */
extern bool empty_bins(Plan *plan, Consolidation *consolidation, bool persists);

/* Tries to do without the bin that an arrival of this step has opened. */
extern void empty_fresh_bin(Plan *plan, Consolidation *consolidation);

#endif
