/*
 * consolidate_bins.h
 *	  Saving bins, by emptying and refilling them in turn.
 */
#ifndef PACKING_POOL_REPACK_CONSOLIDATE_BINS_H
#define PACKING_POOL_REPACK_CONSOLIDATE_BINS_H

#include "packing/pool/repack/consolidate.h"

extern void consolidate_bins(Plan *plan, Consolidation *consolidation);

#endif
