/*
 * offer.c
 *	  Measures the bin types against the items, and fills a bin of any type with blocks.
 */
#include "packing/offline/priced_bin/offer.h"

#include <math.h>

#include "packing/offline/fill/weight_balance.h"

const Instance *
offer_as_type(Offer *offer, int32_t type)
{
	Spec *spec = &offer->one_type.spec;
	Tick max_weight = offer->types[type].max_weight;

	for (int axis = 0; axis < spec->dims; axis++)
		spec->capacity[axis] = offer->types[type].capacity[axis];
	if (offer->one_type.weights != NULL)
		spec->max_weight = max_weight > 0 ? max_weight : INT64_MAX;
	return &offer->one_type;
}

static double
type_volume(const Offer *offer, int32_t type)
{
	return sides_volume(offer->types[type].capacity, offer->one_type.spec.dims);
}

static int32_t
roomiest_for_its_price(const Offer *offer)
{
	int32_t best = 0;

	for (int32_t type = 1; type < offer->type_count; type++)
		if (type_volume(offer, type) / (double) offer->types[type].price >
			type_volume(offer, best) / (double) offer->types[best].price)
			best = type;
	return best;
}

void
offer_init(Offer *offer, Search *search)
{
	const Spec *spec = &search->instance->spec;
	const Surrogate *surrogate = &offer->surrogate;
	double binful;
	int32_t usual;

	*offer = (Offer){.search = search,
					 .types = spec->types,
					 .type_count = spec->type_count,
					 .sizes = NEW_ARRAY(double, spec->type_count),
					 .one_type = *search->instance};
	usual = roomiest_for_its_price(offer);
	(void) offer_as_type(offer, usual);
	offer->surrogate = surrogate_create(&offer->one_type);
	binful = surrogate->weight_ratio * (double) offer->one_type.spec.max_weight;
	offer->density = binful / type_volume(offer, usual);
	offer->filler.index = item_index_create(&offer->one_type, binful);

	/* The filler's lists grow in the arena that they start in, which must be this one. */
	offer->filler.taken.at = NEW_ARRAY(TakenBoxes, 1);
	offer->filler.hidden.at = NEW_ARRAY(TakenBoxes, 1);
	for (int32_t type = 0; type < offer->type_count; type++)
	{
		double volume = type_volume(offer, type);

		if (offer->types[type].max_weight > 0 && offer->density > 0)
			volume = fmin(volume, (double) offer->types[type].max_weight / offer->density);
		offer->sizes[type] =
			volume * (surrogate->per_volume + surrogate->per_weight * offer->density);
	}
}

bool
offer_takes(const Offer *offer, int32_t type, int32_t item_type)
{
	const Instance *instance = offer->search->instance;
	const BinType *bin = &offer->types[type];

	return (bin->max_weight == 0 || instance_weight(instance, item_type) <= bin->max_weight) &&
		   turns_first_fitting(&instance->spec, instance_turns(instance, item_type),
							   instance_size(instance, item_type), bin->capacity) >= 0;
}

int32_t
offer_fill_bin(Offer *offer, int32_t type, uint32_t seed, Layout *layout, Budget *budget)
{
	Tick max_weight = offer->types[type].max_weight;
	double ratio =
		max_weight > 0 ? offer->density * type_volume(offer, type) / (double) max_weight : 0;
	Layout counted;

	(void) offer_as_type(offer, type);
	offer->filler.weight_ratio = ratio > MIN_WEIGHT_RATIO ? ratio : 0;
	if (layout == NULL)
		return blocks_fill_bin(&offer->filler, seed, NULL, budget);

	/* blocks.c numbers the bin by the layout's cost. */
	counted = *layout;
	counted.cost = layout->bins;
	layout->bin_types[layout->bins++] = type;
	layout->cost += offer->types[type].price;
	return blocks_fill_bin(&offer->filler, seed, &counted, budget);
}
