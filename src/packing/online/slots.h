/*
 * slots.h
 *	  Slots: parts of a bin that is halved along every axis at once.
 */
#ifndef PACKING_SLOTS_H
#define PACKING_SLOTS_H

#include "packing/online/regions.h"

/* Returns an empty slot. A family is a number that the caller chooses; each has its own bins. */
extern Corner slot_take(const Regions *regions, int family, int slot_class);

/* A name for a note on the slots of one family and class. */
static inline int64_t
slot_name(int family, int slot_class)
{
	return ((int64_t) family << CLASS_BITS) + slot_class;
}

#endif
