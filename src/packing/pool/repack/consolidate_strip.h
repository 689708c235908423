/*
 * consolidate_strip.h
 *	  Shortening a strip by moving the items at its end into holes.
 */
#ifndef PACKING_POOL_REPACK_CONSOLIDATE_STRIP_H
#define PACKING_POOL_REPACK_CONSOLIDATE_STRIP_H

#include "packing/pool/repack/consolidate.h"

extern void consolidate_strip(Plan *plan, Consolidation *consolidation);

#endif
