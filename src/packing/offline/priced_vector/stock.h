/*
 * stock.h
 *	  The bins that are still to be had, and what holds for any layout in bins of several types.
 *
 * In this folder, an instance's spec always lists types, by rising price. A layout may
 * leave items at NO_BIN. Of two layouts, the better one leaves out less volume, or as
 * much at a lower cost.
 */
#ifndef PACKING_OFFLINE_PRICED_VECTOR_STOCK_H
#define PACKING_OFFLINE_PRICED_VECTOR_STOCK_H

#include "packing/model/catalogue.h"
#include "packing/offline/common/instance.h"

#define NO_TYPE (-1)

/* For each type, how many bins the layout has not used. It may be NULL. */
extern int32_t *stock_left(const Spec *spec, const Layout *layout);

/* The cheapest type before "end" that is in stock and holds the load, or else "end". */
extern int32_t stock_cheapest(const Spec *spec, const int32_t *stock, const Tick *load,
							  int32_t end);

/* A copy of the spec whose counts are the stock. Unlimited types stay so. */
extern Spec stock_as_spec(const Spec *spec, const int32_t *stock);

/* Adds an empty bin to the layout, and returns its number. */
static inline int32_t
stock_open_bin(const Spec *spec, int32_t *stock, Layout *layout, int32_t type)
{
	stock[type]--;
	layout->cost += spec->types[type].price;
	layout->bin_types[layout->bins] = type;
	return layout->bins++;
}

/* A new layout in which no item has a bin. */
extern Layout priced_layout_create(const Instance *instance);

/* The load of each bin, in a new array of bins * dims. */
extern Tick *priced_layout_loads(const Instance *instance, const Layout *layout);

/* Gives each bin the cheapest type that holds its load, and sets the cost. */
extern void priced_layout_downsize(const Instance *instance, Layout *layout);

/* The volume of the items without a bin. */
extern Volume priced_layout_left_out(const Instance *instance, const Layout *layout);

/* Below zero if the first layout is the better, and zero if they are as good. */
extern int priced_layout_compare(const Instance *instance, const Layout *one, const Layout *other);

#endif
