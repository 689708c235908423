/*
 * stock.c
 *	  The bins that are still to be had, and what holds for any layout in bins of several types.
 */
#include "packing/offline/priced_vector/stock.h"

#include <string.h>

#include "packing/offline/vector/demand.h"

/* Volumes that differ by less than this share count as equal. It is above any rounding error. */
#define VOLUME_NOISE 1e-9

int32_t *
stock_left(const Spec *spec, const Layout *layout)
{
	int32_t *stock = NEW_ARRAY(int32_t, spec->type_count);

	for (int32_t type = 0; type < spec->type_count; type++)
		stock[type] = spec->types[type].count;
	for (int32_t bin = 0; layout != NULL && bin < layout->bins; bin++)
	{
		host_poll_every(bin);
		stock[layout->bin_types[bin]]--;
	}
	return stock;
}

int32_t
stock_cheapest(const Spec *spec, const int32_t *stock, const Tick *load, int32_t end)
{
	int32_t type = 0;

	while (type < end &&
		   (stock[type] == 0 || !demand_fits(spec->dims, load, spec->types[type].capacity)))
		type++;
	return type;
}

Spec
stock_as_spec(const Spec *spec, const int32_t *stock)
{
	BinType *types = NEW_ARRAY(BinType, spec->type_count);
	Spec copy = *spec;

	for (int32_t type = 0; type < spec->type_count; type++)
	{
		types[type] = spec->types[type];
		if (types[type].count < MAX_ITEMS)
			types[type].count = stock[type];
	}
	copy.types = types;
	return copy;
}

Layout
priced_layout_create(const Instance *instance)
{
	Layout layout = layout_create(instance);

	for (int32_t item = 0; item < instance->items; item++)
	{
		host_poll_every(item);
		layout.bin[item] = NO_BIN;
	}
	return layout;
}

Tick *
priced_layout_loads(const Instance *instance, const Layout *layout)
{
	int dims = instance->spec.dims;
	Tick *loads = NEW_ZEROED(Tick, (ptrdiff_t) layout->bins * dims);

	for (int32_t item_type = 0; item_type < instance->item_types; item_type++)
		for (int32_t item = instance->first[item_type]; item < instance->first[item_type + 1];
			 item++)
		{
			host_poll_every(item);
			if (layout->bin[item] != NO_BIN)
				demand_add(dims, loads + (ptrdiff_t) layout->bin[item] * dims,
						   instance_size(instance, item_type), 1);
		}
	return loads;
}

void
priced_layout_downsize(const Instance *instance, Layout *layout)
{
	const Spec *spec = &instance->spec;
	Tick *loads = priced_layout_loads(instance, layout);
	int32_t *stock = stock_left(spec, layout);

	layout->cost = 0;
	for (int32_t bin = 0; bin < layout->bins; bin++)
	{
		int32_t *type = &layout->bin_types[bin];

		if (bin % 64 == 63)
			host_poll();
		stock[*type]++;
		*type = stock_cheapest(spec, stock, loads + (ptrdiff_t) bin * spec->dims, *type);
		stock[*type]--;
		layout->cost += spec->types[*type].price;
	}
	host_free(stock);
	host_free(loads);
}

Volume
priced_layout_left_out(const Instance *instance, const Layout *layout)
{
	Volume volume = 0;

	for (int32_t item_type = 0; item_type < instance->item_types; item_type++)
	{
		int32_t count = 0;

		for (int32_t item = instance->first[item_type]; item < instance->first[item_type + 1];
			 item++)
		{
			host_poll_every(item);
			count += layout->bin[item] == NO_BIN;
		}
		if (count > 0)
			volume += count * spec_volume(&instance->spec, instance_size(instance, item_type));
	}
	return volume;
}

int
priced_layout_compare(const Instance *instance, const Layout *one, const Layout *other)
{
	Volume one_left = priced_layout_left_out(instance, one);
	Volume other_left = priced_layout_left_out(instance, other);

	if (one_left < other_left * (1 - VOLUME_NOISE))
		return -1;
	if (other_left < one_left * (1 - VOLUME_NOISE))
		return 1;
	return (one->cost > other->cost) - (one->cost < other->cost);
}
