/*
 * halving.h
 *	  Halving boxes: an online algorithm for boxes in any number of dimensions.
 */
#ifndef PACKING_HALVING_H
#define PACKING_HALVING_H

#include "packing/online/regions.h"

/* An OnlineAlgorithm's place(), for bins or for the layers of a strip. */
extern void halving_place(const Spec *spec, OnlineContext *context, PackItem *item);

#endif
