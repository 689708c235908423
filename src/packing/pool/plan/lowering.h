/*
 * lowering.h
 *	  Making the boxes that are placed or moved in 3-D bins rest on the floor or on a box.
 */
#ifndef PACKING_POOL_PLAN_LOWERING_H
#define PACKING_POOL_PLAN_LOWERING_H

#include "packing/pool/plan/plan.h"

/* Lowers the entries that arrive or move. It adds no move, and can be undone like a trial. */
extern void plan_lower_boxes(Plan *plan);

/* Likewise for a step's arrivals, which are in the bins but not yet in the store. */
extern void arrivals_lower_boxes(Pool *pool, ItemList *arrivals);

#endif
