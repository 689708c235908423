/*
 * slots.c
 *	  Slots: parts of a bin that is halved along every axis at once.
 *
 * A slot of class c has the sides "capacity >> c", so class 0 is a whole bin. Slots
 * form a quadtree, or its like in d dimensions: to get one of class c, we split one of
 * class c - 1 into 2^d parts and hand those out in turn. The method is Coppersmith and
 * Raghavan's.
 *
 * A slot is split only when none of the next class is free. So at most 2^d - 1 of each
 * class are free, and together they make less than one bin.
 */
#include "packing/online/slots.h"

Corner
slot_take(const Regions *regions, int family, int slot_class)
{
	int64_t name = slot_name(family, slot_class);
	Corner split; /* the slot being split; "used" counts the parts handed out */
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
