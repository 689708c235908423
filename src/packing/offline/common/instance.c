/*
 * instance.c
 *	  Layouts, and the search for the cheapest one.
 */
#include "packing/offline/common/instance.h"

#include <string.h>

#include "packing/model/catalogue.h"

int32_t *
instance_item_types(const Instance *instance)
{
	int32_t *item_types = NEW_ARRAY(int32_t, instance->items);

	for (int32_t item_type = 0; item_type < instance->item_types; item_type++)
		for (int32_t item = instance->first[item_type]; item < instance->first[item_type + 1];
			 item++)
		{
			host_poll_every(item);
			item_types[item] = item_type;
		}
	return item_types;
}

int32_t
instance_largest_group(const Instance *instance)
{
	int32_t *counts;
	int32_t largest = 0;

	if (instance->groups == NULL)
		return 0;
	counts = NEW_ZEROED(int32_t, instance->group_count + 1);
	for (int32_t item_type = 0; item_type < instance->item_types; item_type++)
	{
		int32_t group = instance->groups[item_type];

		host_poll_every(item_type);
		counts[group] += instance_count(instance, item_type);
		largest = group != 0 && counts[group] > largest ? counts[group] : largest;
	}
	host_free(counts);
	return largest;
}

Layout
layout_create(const Instance *instance)
{
	size_t items = (size_t) instance->items;
	Layout layout = {.bin = NEW_ZEROED(int32_t, items)};

	if (instance->spec.problem->geometric)
	{
		layout.origin = NEW_ZEROED(Tick, items * (size_t) instance->spec.dims);
		layout.turn = NEW_ZEROED(uint8_t, items);
	}
	if (catalogue_has_types(&instance->spec))
		layout.bin_types = NEW_ZEROED(int32_t, items);
	return layout;
}

Tick
layout_top(const Instance *instance, const Layout *layout, int32_t item)
{
	size_t dims = (size_t) instance->spec.dims;
	Tick extent[MAX_BOX_DIMS];

	spec_turn(&instance->spec, instance_size(instance, instance_type_of(instance, item)),
			  layout->turn[item], extent);
	return layout->origin[dims * (size_t) item + dims - 1] + extent[dims - 1];
}

void
layout_stack_bins(const Instance *instance, Layout *layout)
{
	size_t dims = (size_t) instance->spec.dims;
	Tick *bases = NEW_ZEROED(Tick, layout->cost + 1);
	Tick *heights = layout->origin + dims - 1;

	for (int32_t item_type = 0; item_type < instance->item_types; item_type++)
		for (int32_t item = instance->first[item_type]; item < instance->first[item_type + 1];
			 item++)
		{
			Tick *thickness = &bases[layout->bin[item] + 1];
			Tick extent[MAX_BOX_DIMS];

			spec_turn(&instance->spec, instance_size(instance, item_type), layout->turn[item],
					  extent);
			*thickness = tick_max(*thickness, heights[dims * (size_t) item] + extent[dims - 1]);
			host_poll_every(item);
		}
	for (Tick bin = 0; bin < layout->cost; bin++)
		bases[bin + 1] += bases[bin];
	for (int32_t item = 0; item < instance->items; item++)
	{
		host_poll_every(item);
		heights[dims * (size_t) item] += bases[layout->bin[item]];
		layout->bin[item] = 0;
	}
	layout->cost = bases[layout->cost];
	host_free(bases);
}

bool
search_offer(Search *search, const Layout *layout, const char *algorithm)
{
	size_t items = (size_t) search->instance->items;
	Layout *best = &search->best;

	if (layout->cost >= best->cost)
		return false;
	best->cost = layout->cost;
	memcpy(best->bin, layout->bin, sizeof(int32_t) * items);
	if (best->origin != NULL)
	{
		memcpy(best->origin, layout->origin,
			   sizeof(Tick) * items * (size_t) search->instance->spec.dims);
		memcpy(best->turn, layout->turn, items);
	}
	best->bins = layout->bins;
	if (best->bin_types != NULL)
		memcpy(best->bin_types, layout->bin_types, sizeof(int32_t) * (size_t) layout->bins);
	search->algorithm = algorithm;
	return true;
}
