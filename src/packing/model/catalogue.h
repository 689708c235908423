/*
 * catalogue.h
 *	  The types of bin on offer: what each holds, and what it costs.
 *
 * Ask here about a particular bin. Spec.capacity is the reference by which volumes,
 * scores and index keys are measured. A catalogue has one type, at the price 1.
 */
#ifndef PACKING_MODEL_CATALOGUE_H
#define PACKING_MODEL_CATALOGUE_H

#include "packing/model/spec.h"

typedef struct BinType
{
	const Tick *capacity;
	Tick max_weight; /* 0 if items have no weights */
	PackCost price;
} BinType;

/* Types are numbered from 0. A strip counts as one bin of type 0, whose price means nothing. */
static inline BinType
catalogue_type(const Spec *spec, int32_t type)
{
	(void) type;
	return (BinType){spec->capacity, spec->max_weight, 1};
}

static inline bool
catalogue_has_weights(const Spec *spec)
{
	return spec->max_weight > 0;
}

/* How many bins exist, which is also the highest bin number. */
static inline int32_t
catalogue_bins(const Spec *spec)
{
	return spec->max_bins > 0 && spec->max_bins < MAX_ITEMS ? spec->max_bins : MAX_ITEMS;
}

/* The cost of using every bin that exists. Items whose lower bound is higher cannot be packed. */
static inline PackCost
catalogue_total_price(const Spec *spec)
{
	return catalogue_bins(spec) * catalogue_type(spec, 0).price;
}

/* What one more bin can add to the cost at most. */
static inline PackCost
catalogue_highest_price(const Spec *spec)
{
	return catalogue_type(spec, 0).price;
}

#endif
