/*
 * partial.c
 *	  Layouts in which some items have no bin yet.
 */
#include "packing/offline/vector/partial.h"

#include "packing/offline/vector/demand.h"
#include "packing/offline/vector/greedy.h"

void
partial_clear(const Instance *instance, Layout *layout)
{
	layout->cost = 0;
	for (int32_t item = 0; item < instance->items; item++)
	{
		host_poll_every(item);
		layout->bin[item] = NO_BIN;
	}
}

static Tick *
rooms_of_bins(const Instance *instance, const Layout *layout)
{
	int dims = instance->spec.dims;
	Tick *rooms = NEW_ARRAY(Tick, layout->cost * dims);

	for (Tick bin = 0; bin < layout->cost; bin++)
	{
		host_poll_every(bin);
		demand_copy(dims, rooms + bin * dims, instance->spec.capacity);
	}
	for (int32_t item_type = 0; item_type < instance->item_types; item_type++)
		for (int32_t item = instance->first[item_type]; item < instance->first[item_type + 1];
			 item++)
		{
			host_poll_every(item);
			if (layout->bin[item] != NO_BIN)
				demand_add(dims, rooms + (ptrdiff_t) layout->bin[item] * dims,
						   instance_size(instance, item_type), -1);
		}
	return rooms;
}

/* An instance of the items that have no bin, in their order. */
static Instance
rest_of(const Instance *instance, const Layout *layout)
{
	int dims = instance->spec.dims;
	Instance rest = {.spec = instance->spec,
					 .sizes = NEW_ARRAY(Tick, (ptrdiff_t) instance->item_types * dims),
					 .first = NEW_ZEROED(int32_t, instance->item_types + 1)};

	for (int32_t item_type = 0; item_type < instance->item_types; item_type++)
	{
		for (int32_t item = instance->first[item_type]; item < instance->first[item_type + 1];
			 item++)
		{
			host_poll_every(item);
			rest.items += layout->bin[item] == NO_BIN;
		}
		if (rest.items == rest.first[rest.item_types])
			continue;
		demand_copy(dims, rest.sizes + (ptrdiff_t) rest.item_types * dims,
					instance_size(instance, item_type));
		rest.first[++rest.item_types] = rest.items;
	}
	return rest;
}

void
partial_complete(const Instance *instance, Layout *layout)
{
	Arena *scratch = arena_create();
	Arena *outer = arena_switch(scratch);
	Instance rest = rest_of(instance, layout);

	if (rest.items > 0)
	{
		Layout added = layout_create(&rest);

		added.cost = layout->cost;
		(void) greedy_pack(&rest, rooms_of_bins(instance, layout), &added);
		for (int32_t item = 0, next = 0; item < instance->items; item++)
		{
			host_poll_every(item);
			if (layout->bin[item] == NO_BIN)
				layout->bin[item] = added.bin[next++];
		}
		layout->cost = added.cost;
	}
	arena_switch(outer);
	arena_delete(scratch);
}

void
partial_fill_gaps(const Instance *instance, Layout *layout)
{
	Tick bins = layout->cost;

	partial_complete(instance, layout);
	for (int32_t item = 0; item < instance->items; item++)
	{
		host_poll_every(item);
		if (layout->bin[item] >= bins)
			layout->bin[item] = NO_BIN;
	}
	layout->cost = bins;
}
