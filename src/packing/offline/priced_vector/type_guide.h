/*
 * type_guide.h
 *	  Tells the greedy pass what items are worth, and which types of bin to try first.
 */
#ifndef PACKING_OFFLINE_PRICED_VECTOR_TYPE_GUIDE_H
#define PACKING_OFFLINE_PRICED_VECTOR_TYPE_GUIDE_H

#include <math.h>

#include "packing/offline/bounds/covering_lp.h"
#include "packing/util/sort.h"

/* Ratios this close count as equal, so that rounding errors do not rank the types. */
#define RATIO_NOISE 1e-6

typedef struct TypeGuide
{
	const Spec *spec;
	ResourcePrices prices;
	double bins;			   /* in the LP's mix */
	double scarcity[MAX_DIMS]; /* of each axis, from 0 to 1 */
	SortEntry *ranking;		   /* the types, the most promising first */
	int32_t first_ranked;	   /* the caller may move this past types that have run out */
	double *yields;			   /* for each type, the share of its worth that trials have filled */
} TypeGuide;

/* It must be updated before it is asked anything. */
extern TypeGuide type_guide_create(const Spec *spec);

/* Takes the demands of the unplaced items, as covering_lp.h has them. Returns about its work. */
extern int64_t type_guide_update(TypeGuide *guide, const int32_t *stock, const double *demands);

/* Notes that a trial filled a bin of the type to this value. */
extern void type_guide_learn(TypeGuide *guide, int32_t type, double value);

/* The value of a bin with this load. The last resource is the bin itself. */
static inline double
type_guide_value(const TypeGuide *guide, const Tick *load)
{
	return covering_item_value(guide->spec, &guide->prices, load, 0) +
		   guide->prices.unit[guide->spec->dims];
}

/* The value of a full bin of the type. */
static inline double
type_guide_worth(const TypeGuide *guide, int32_t type)
{
	return type_guide_value(guide, guide->spec->types[type].capacity);
}

/* The type's price, or its worth if that is higher, as it is for a type in short supply. */
static inline double
type_guide_charge(const TypeGuide *guide, int32_t type)
{
	return fmax((double) guide->spec->types[type].price, type_guide_worth(guide, type));
}

#endif
