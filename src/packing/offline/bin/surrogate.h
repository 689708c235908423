/*
 * surrogate.h
 *	  How much of a bin a box uses up, in volume and in weight.
 */
#ifndef PACKING_OFFLINE_BIN_SURROGATE_H
#define PACKING_OFFLINE_BIN_SURROGATE_H

#include "packing/offline/common/instance.h"

typedef struct Surrogate
{
	const Instance *instance;
	double per_volume;
	double per_weight;
	double typical_volume; /* as a share of a bin: the mean in which each box counts by volume */
	double weight_ratio;   /* the bins that weight alone needs, over those that volume alone does */
} Surrogate;

/* A bin that is full in both ways is surrogate 1. The scarcer of the two counts for more. */
extern Surrogate surrogate_create(const Instance *instance);

/* The product of the sides, which even in 8 dimensions is far from overflow. */
static inline double
sides_volume(const Tick *sides, int dims)
{
	double volume = 1;

	for (int axis = 0; axis < dims; axis++)
		volume *= (double) sides[axis];
	return volume;
}

static inline double
surrogate_size(const Surrogate *surrogate, int32_t type)
{
	const Instance *instance = surrogate->instance;

	return surrogate->per_volume *
			   sides_volume(instance_size(instance, type), instance->spec.dims) +
		   surrogate->per_weight * (double) instance_weight(instance, type);
}

#endif
