/*
 * bin_bound.c
 *	  A lower bound on the bins that boxes need.
 *
 * It is the best of the bounds from conflicts (conflict_bound.c), from the weights,
 * and from volumes under dual-feasible functions (product_bound.c).
 */
#include "packing/offline/bounds/bounds.h"
#include "packing/offline/bounds/box_bounds.h"

/* Bounds the weights alone, as boxes of one dimension in bins of max_weight. */
static Tick
weight_bound(const Instance *instance, Tick known)
{
	Instance weights = *instance;

	weights.spec.dims = 1;
	weights.spec.rotate = false;
	weights.spec.capacity[0] = instance->spec.max_weight;
	weights.sizes = instance->weights;
	return box_product_bound(&weights, known);
}

Tick
bin_lower_bound(const Instance *instance)
{
	Tick bound = box_conflict_bound(instance);

	if (bound == instance->items)
		return bound;
	if (instance->weights != NULL)
		bound = weight_bound(instance, bound);
	return box_product_bound(instance, bound);
}
