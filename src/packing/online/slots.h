/*
 * slots.h
 *	  Slots: bins halved along every axis at once, after Coppersmith and Raghavan.
 *
 * A slot of class c has the sides "capacity >> c". It is split only when no slot
 * of the next class is free, so at most 2^d - 1 of each class are, and together
 * they make less than one bin.
 */
#ifndef PACKING_SLOTS_H
#define PACKING_SLOTS_H

#include "packing/online/regions.h"

/* Slots of different families never share a bin. */
extern Corner slot_take(const Regions *regions, int family, int slot_class);

/* A name for a note on the slots of one family and class. */
static inline int64_t
slot_name(int family, int slot_class)
{
	return ((int64_t) family << CLASS_BITS) + slot_class;
}

#endif
