/*
 * compaction.h
 *	  Gathering the free space of one bin of boxes by moves within it.
 */
#ifndef PACKING_POOL_PLAN_COMPACTION_H
#define PACKING_POOL_PLAN_COMPACTION_H

#include "packing/pool/plan/ejection_chain.h"

/* Places an unplaced entry in this bin by moving the bin's boxes. After a failure, undo the plan.
 */
extern bool plan_compact_for(Plan *plan, int32_t entry, int32_t bin, const Limits *limits);

#endif
