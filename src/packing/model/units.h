/*
 * units.h
 *	  The three quantities that a packing is measured in.
 *
 * A count of bins is a plain int32_t. It equals the cost only while every bin has
 * the price 1, so never compare the two.
 */
#ifndef PACKING_MODEL_UNITS_H
#define PACKING_MODEL_UNITS_H

#include "packing/util/tick.h"

/* What a packing minimises: the total price of the bins in use, or a strip's length in ticks. */
typedef int64_t PackCost;

/*
 * The least cost that an item can cause: the share of a bin that it takes, or
 * the length of strip that it would fill from wall to wall. Churn and moves are
 * measured in it. It is rounded, so no fit and no lower bound may depend on it.
 */
typedef double Volume;

#endif
