/*
 * configuration_lp.h
 *	  The configuration LP, for many boxes of a few sizes.
 */
#ifndef PACKING_OFFLINE_BIN_CONFIGURATION_LP_H
#define PACKING_OFFLINE_BIN_CONFIGURATION_LP_H

#include "packing/offline/common/instance.h"

/* Whether the instance is of the kind that the LP suits. */
extern bool configuration_lp_may_pay(const Search *search);

/*
 * Offers a layout after about this much work, however much the search has left.
 * Says whether more work might find a better one.
 */
extern bool configuration_lp_try(Search *search, int64_t work);

#endif
