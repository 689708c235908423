/*
 * plan_strip.h
 *	  Reading the items of a strip into a plan.
 */
#ifndef PACKING_POOL_PLAN_PLAN_STRIP_H
#define PACKING_POOL_PLAN_PLAN_STRIP_H

#include "packing/pool/plan/plan.h"

/* Makes entries of all the strip's items, and cuts it into sections anew. */
extern void plan_read_strip(Plan *plan);

#endif
