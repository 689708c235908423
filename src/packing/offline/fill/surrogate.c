/*
 * surrogate.c
 *	  Chooses how volume and weight count in a box's surrogate size.
 *
 * The searches need one measure by which to call a box large or a bin empty. Without a
 * weight limit, it is the share of a bin's volume. With one, it is a mean of the
 * shares of volume and of weight. Each counts by the square of the number of bins that
 * it alone would need, so the scarcer one dominates.
 */
#include "packing/offline/fill/surrogate.h"

Surrogate
surrogate_create(const Instance *instance)
{
	const Spec *spec = &instance->spec;
	double bin_volume = sides_volume(spec->capacity, spec->dims);
	double bin_weight = spec->max_weight > 0 ? (double) spec->max_weight : 1;
	double by_volume = 0;
	double by_weight = 0;
	double squares = 0;
	double share;

	for (int32_t type = 0; type < instance->item_types; type++)
	{
		double count = instance_count(instance, type);
		double volume = sides_volume(instance_size(instance, type), spec->dims) / bin_volume;

		host_poll_every(type);
		by_volume += count * volume;
		squares += count * volume * volume;
		by_weight += count * (double) instance_weight(instance, type);
	}
	by_weight /= bin_weight;
	share = by_volume * by_volume / (by_volume * by_volume + by_weight * by_weight);
	return (Surrogate){.instance = instance,
					   .per_volume = share / bin_volume,
					   .per_weight = (1 - share) / bin_weight,
					   .typical_volume = squares / by_volume,
					   .weight_ratio = by_weight / by_volume};
}
