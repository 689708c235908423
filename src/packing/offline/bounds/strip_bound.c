/*
 * strip_bound.c
 *	  A lower bound on the length of strip that boxes need.
 *
 * It is the best of the longest item, the bound from conflicts (conflict_bound.c),
 * and that from volumes under dual-feasible functions (product_bound.c).
 */
#include "packing/offline/bounds/bounds.h"
#include "packing/offline/bounds/box_bounds.h"

static Tick
longest_item(const Instance *instance)
{
	int last = instance->spec.dims - 1;
	Tick longest = 0;

	for (int32_t item_type = 0; item_type < instance->item_types; item_type++)
	{
		Tick least[MAX_BOX_DIMS];

		box_least_extent(&instance->spec, instance_size(instance, item_type), least);
		longest = tick_max(longest, least[last]);
		host_poll_every(item_type);
	}
	return longest;
}

Tick
strip_lower_bound(const Instance *instance)
{
	return box_product_bound(instance,
							 tick_max(longest_item(instance), box_conflict_bound(instance)));
}
