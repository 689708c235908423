/*
 * state.h
 *	  What the priced searches share: the bin types, a filler, and the worth of a layout.
 */
#ifndef PACKING_OFFLINE_PRICED_BIN_STATE_H
#define PACKING_OFFLINE_PRICED_BIN_STATE_H

#include "packing/model/catalogue.h"
#include "packing/offline/fill/blocks.h"
#include "packing/offline/fill/surrogate.h"

/* The state that the priced searches share. It must not be copied. */
typedef struct PricedState
{
	Search *search;
	const BinType *types; /* by rising price */
	int32_t type_count;

	/* Sizes are measured in bins of the type that has the most volume for its price. */
	Surrogate surrogate;
	double *sizes; /* of each type: what it holds of boxes as dense as the mean */

	/* The same items in a bin of one type, which priced_fill_bin() changes, and their index. */
	Instance one_type;
	BlockFiller filler;
	double density; /* of all items together: their weight over their volume */

	/* What the best layout leaves out, because bins ran out. */
	int32_t left_out;
	double left_out_volume;
} PricedState;

extern void priced_init(PricedState *priced, Search *search);

/* How many types, which are the first, cost at most this. */
static inline int32_t
priced_types_up_to(const PricedState *priced, PackCost price)
{
	int32_t count = 0;

	for (int32_t span = priced->type_count; span > 1; span -= span / 2)
		count += priced->types[count + span / 2].price <= price ? span / 2 : 0;
	return count + (priced->types[count].price <= price);
}

/* The items, with the capacity and weight limit of this type. It holds until the next fill. */
extern const Instance *priced_as_type(PricedState *priced, int32_t type);

/* Whether an empty bin of the type takes an item of this item type. */
extern bool priced_takes(const PricedState *priced, int32_t type, int32_t item_type);

/*
 * As blocks_fill_bin(), for a bin of this type. It may take no box, and must then not be
 * given a layout. The bin is appended to the layout, whose cost rises by its price.
 */
extern int32_t priced_fill_bin(PricedState *priced, int32_t type, uint32_t seed, Layout *layout,
							   Budget *budget);

/* Whether a layout that leaves out this volume, at this price, is better than another. */
static inline bool
layout_is_better(double left_out, PackCost price, double other_left_out, PackCost other_price)
{
	/* The same volumes may add up in another order. */
	return left_out < other_left_out * (1 - 1e-12) ||
		   (left_out <= other_left_out && price < other_price);
}

/* Like search_goes_on(). The lower bound means nothing while items are left out. */
static inline bool
priced_goes_on(const PricedState *priced)
{
	return priced->left_out > 0 ? priced->search->budget.left > 0 : search_goes_on(priced->search);
}

#endif
