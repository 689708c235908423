/*
 * replace_bins.h
 *	  Replacing bins by cheaper types.
 */
#ifndef PACKING_POOL_REPACK_REPLACE_BINS_H
#define PACKING_POOL_REPACK_REPLACE_BINS_H

#include "packing/pool/repack/consolidate.h"

/* For a spec with types. The victims are the plan's targets, in their order. */
extern void replace_bins(Plan *plan, Consolidation *consolidation);

#endif
