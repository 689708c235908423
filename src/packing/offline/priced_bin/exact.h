/*
 * exact.h
 *	  The lowest price for a handful of boxes, with proof.
 */
#ifndef PACKING_OFFLINE_PRICED_BIN_EXACT_H
#define PACKING_OFFLINE_PRICED_BIN_EXACT_H

#include "packing/offline/priced_bin/state.h"

extern bool priced_exact_applies(const PricedState *priced);

/*
 * Runs one round, whose limits grow with its number, and says whether it gave a new best
 * layout. If no limit was reached, it raises the lower bound.
 */
extern bool priced_exact_run(PricedState *priced, int round);

#endif
