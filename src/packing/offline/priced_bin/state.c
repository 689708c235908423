/*
 * state.c
 *	  Measures the bin types against the items, and fills a bin of any type with blocks.
 */
#include "packing/offline/priced_bin/state.h"

#include <math.h>

#include "packing/offline/fill/weight_balance.h"

const Instance *
priced_as_type(PricedState *priced, int32_t type)
{
	Spec *spec = &priced->one_type.spec;
	Tick max_weight = priced->types[type].max_weight;

	for (int axis = 0; axis < spec->dims; axis++)
		spec->capacity[axis] = priced->types[type].capacity[axis];
	if (priced->one_type.weights != NULL)
		spec->max_weight = max_weight > 0 ? max_weight : INT64_MAX;
	return &priced->one_type;
}

static double
type_volume(const PricedState *priced, int32_t type)
{
	return sides_volume(priced->types[type].capacity, priced->one_type.spec.dims);
}

static int32_t
roomiest_for_its_price(const PricedState *priced)
{
	int32_t best = 0;

	for (int32_t type = 1; type < priced->type_count; type++)
		if (type_volume(priced, type) / (double) priced->types[type].price >
			type_volume(priced, best) / (double) priced->types[best].price)
			best = type;
	return best;
}

void
priced_init(PricedState *priced, Search *search)
{
	const Spec *spec = &search->instance->spec;
	const Surrogate *surrogate = &priced->surrogate;
	double binful;
	int32_t usual;

	*priced = (PricedState){.search = search,
							.types = spec->types,
							.type_count = spec->type_count,
							.sizes = NEW_ARRAY(double, spec->type_count),
							.one_type = *search->instance};
	usual = roomiest_for_its_price(priced);
	(void) priced_as_type(priced, usual);
	priced->surrogate = surrogate_create(&priced->one_type);
	binful = surrogate->weight_ratio * (double) priced->one_type.spec.max_weight;
	priced->density = binful / type_volume(priced, usual);
	priced->filler.index = item_index_create(&priced->one_type, binful);

	/* The filler's lists grow in the arena that they start in, which must be this one. */
	priced->filler.taken.at = NEW_ARRAY(TakenBoxes, 1);
	priced->filler.hidden.at = NEW_ARRAY(TakenBoxes, 1);
	for (int32_t type = 0; type < priced->type_count; type++)
	{
		double volume = type_volume(priced, type);

		if (priced->types[type].max_weight > 0 && priced->density > 0)
			volume = fmin(volume, (double) priced->types[type].max_weight / priced->density);
		priced->sizes[type] =
			volume * (surrogate->per_volume + surrogate->per_weight * priced->density);
	}
}

bool
priced_takes(const PricedState *priced, int32_t type, int32_t item_type)
{
	const Instance *instance = priced->search->instance;
	const BinType *bin = &priced->types[type];

	return (bin->max_weight == 0 || instance_weight(instance, item_type) <= bin->max_weight) &&
		   turns_first_fitting(&instance->spec, instance_turns(instance, item_type),
							   instance_size(instance, item_type), bin->capacity) >= 0;
}

int32_t
priced_fill_bin(PricedState *priced, int32_t type, uint32_t seed, Layout *layout, Budget *budget)
{
	Tick max_weight = priced->types[type].max_weight;
	double ratio =
		max_weight > 0 ? priced->density * type_volume(priced, type) / (double) max_weight : 0;
	Layout counted;

	(void) priced_as_type(priced, type);
	priced->filler.weight_ratio = ratio > MIN_WEIGHT_RATIO ? ratio : 0;
	if (layout == NULL)
		return blocks_fill_bin(&priced->filler, seed, NULL, budget);

	/* blocks.c numbers the bin by the layout's cost. */
	counted = *layout;
	counted.cost = layout->bins;
	layout->bin_types[layout->bins++] = type;
	layout->cost += priced->types[type].price;
	return blocks_fill_bin(&priced->filler, seed, &counted, budget);
}
