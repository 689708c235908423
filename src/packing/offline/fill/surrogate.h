/*
 * surrogate.h
 *	  A box's surrogate size: one number for how much of a bin it takes, by volume and weight.
 */
#ifndef PACKING_OFFLINE_FILL_SURROGATE_H
#define PACKING_OFFLINE_FILL_SURROGATE_H

#include "packing/offline/common/instance.h"

typedef struct Surrogate
{
	const Instance *instance;
	double per_volume;	   /* the size is this times the volume, */
	double per_weight;	   /* plus this times the weight */
	double typical_volume; /* as a share of a bin: the mean in which each box counts by volume */
	double weight_ratio;   /* the bins that weight alone needs, over those that volume alone does */
} Surrogate;

/* A box that would fill a bin in both volume and weight has size 1. */
extern Surrogate surrogate_create(const Instance *instance);

static inline double
surrogate_size(const Surrogate *surrogate, int32_t type)
{
	const Instance *instance = surrogate->instance;

	return surrogate->per_volume *
			   sides_volume(instance_size(instance, type), instance->spec.dims) +
		   surrogate->per_weight * (double) instance_weight(instance, type);
}

#endif
