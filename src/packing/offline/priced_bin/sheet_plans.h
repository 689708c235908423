/*
 * sheet_plans.h
 *	  The skyline search, on a few bins of rectangles whose types are drawn first.
 */
#ifndef PACKING_OFFLINE_PRICED_BIN_SHEET_PLANS_H
#define PACKING_OFFLINE_PRICED_BIN_SHEET_PLANS_H

#include "packing/offline/priced_bin/state.h"

extern bool sheet_plans_apply(const PricedState *priced);

/* Runs one round, and says whether it gave a new best layout. */
extern bool sheet_plans_run(PricedState *priced, int64_t round);

#endif
