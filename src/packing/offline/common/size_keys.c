/*
 * size_keys.c
 *	  Chooses the range and precision of each lane of a key, for an instance.
 */
#include "packing/offline/common/size_keys.h"

static void
find_extremes(SizeKeys *keys, const Instance *instance)
{
	for (int32_t item_type = 0; item_type < instance->item_types; item_type++)
	{
		const Tick *size = instance_size(instance, item_type);

		host_poll_every(item_type);
		for (int lane = 0; lane < keys->lanes.count; lane++)
		{
			Tick length = lane < keys->dims ? size[lane] : instance->weights[item_type];

			if (length > keys->longest[lane])
				keys->longest[lane] = length;
			if (item_type == 0 || length < keys->shortest[lane])
				keys->shortest[lane] = length;
		}
	}
}

SizeKeys
size_keys_create(const Instance *instance)
{
	const Spec *spec = &instance->spec;
	SizeKeys keys = {.dims = spec->dims, .exact = instance->turns == NULL};

	keys.lanes = lanes_create(keys.dims + (instance->weights != NULL ? 1 : 0));
	keys.free_sides = spec->rotate ? spec->dims - (spec->upright ? 1 : 0) : 0;
	find_extremes(&keys, instance);

	/* Real lengths stay below a lane's highest value, which is reserved for no_fit. */
	keys.no_fit = keys.lanes.guards - keys.lanes.ones;
	for (int lane = 0; lane < keys.lanes.count; lane++)
	{
		while (size_keys_range(&keys, lane) >= keys.lanes.full)
			keys.shift[lane]++;
		keys.exact &= keys.shift[lane] == 0;
	}
	return keys;
}
