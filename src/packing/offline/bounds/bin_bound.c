/*
 * bin_bound.c
 *	  The fewest bins that boxes can need.
 */
#include "packing/offline/bounds/bounds.h"
#include "packing/offline/bounds/box_bounds.h"

/* Weights alone are boxes of one dimension. */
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
