/*
 * slots.c
 *	  Splitting slots in 2^d.
 */
#include "packing/online/slots.h"

Corner
slot_take(const Regions *regions, int family, int slot_class)
{
	int64_t name = slot_name(family, slot_class);
	Corner split; /* a slot of the class before; "used" counts its parts that are gone */
	Corner part;

	if (slot_class == 0)
		return regions_open(regions);
	if (!corner_read(regions, NOTE_FREE_SPACE, name, &split))
		split = slot_take(regions, family, slot_class - 1);

	part = split;
	part.used = 0;
	for (int axis = 0; axis < regions->dims; axis++)
		if ((split.used >> axis) & 1)
			part.origin[axis] += regions->spec->capacity[axis] >> slot_class;

	if (++split.used < (Tick) 1 << regions->dims)
		corner_write(regions, NOTE_FREE_SPACE, name, &split);
	else
		corner_drop(regions, NOTE_FREE_SPACE, name);
	return part;
}
