/*
 * size_keys.c
 *	  Laying out the lanes of a key for an instance.
 */
#include "packing/offline/common/size_keys.h"

static void
find_extremes(SizeKeys *gauge, const Instance *instance)
{
	for (int32_t type = 0; type < instance->item_types; type++)
	{
		const Tick *size = instance_size(instance, type);

		host_poll_every(type);
		for (int lane = 0; lane < gauge->lanes.count; lane++)
		{
			Tick length = lane < gauge->dims ? size[lane] : instance->weights[type];

			if (length > gauge->longest[lane])
				gauge->longest[lane] = length;
			if (type == 0 || length < gauge->shortest[lane])
				gauge->shortest[lane] = length;
		}
	}
}

SizeKeys
size_keys_create(const Instance *instance)
{
	const Spec *spec = &instance->spec;
	SizeKeys gauge = {.dims = spec->dims, .exact = true};

	gauge.lanes = lanes_create(gauge.dims + (instance->weights != NULL ? 1 : 0));
	gauge.free_sides = spec->rotate ? spec->dims - (spec->upright ? 1 : 0) : 0;
	find_extremes(&gauge, instance);

	/* No length fills its lane, which leaves that value to the misfit. */
	gauge.misfit = gauge.lanes.guards - gauge.lanes.ones;
	for (int lane = 0; lane < gauge.lanes.count; lane++)
	{
		while (size_keys_range(&gauge, lane) >= gauge.lanes.full)
			gauge.shift[lane]++;
		gauge.exact &= gauge.shift[lane] == 0;
	}
	return gauge;
}
