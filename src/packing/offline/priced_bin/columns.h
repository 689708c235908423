/*
 * columns.h
 *	  The configuration LP with prices, for many boxes of a few sizes.
 */
#ifndef PACKING_OFFLINE_PRICED_BIN_COLUMNS_H
#define PACKING_OFFLINE_PRICED_BIN_COLUMNS_H

#include "packing/offline/priced_bin/state.h"

/* Whether the instance is of the kind that the LP suits. */
extern bool priced_columns_may_pay(const PricedState *priced);

/*
 * Generates columns for about this much work, however much the search has left, and
 * rounds. Says whether that gave a new best layout.
 */
extern bool priced_columns_try(PricedState *priced, int64_t work);

#endif
