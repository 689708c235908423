/*
 * halving.h
 *	  Halving boxes: an online algorithm for any number of dimensions.
 *
 * An item gets a box whose sides are those of its classes, and which on d axes
 * is less than 2^d times its volume. At most one box of each type is ever free,
 * and one of every type makes less than 2^d - 1 floors.
 */
#ifndef PACKING_HALVING_H
#define PACKING_HALVING_H

#include "packing/online/regions.h"

/* Packs bins, or the region of each of a strip's layers. */
extern void halving_place(const Spec *spec, OnlineContext *context, PackItem *item);

#endif
