/*
 * layers.h
 *	  Passes over a strip of any dimension, in layers that are filled as bins are.
 */
#ifndef PACKING_OFFLINE_STRIP_LAYERS_H
#define PACKING_OFFLINE_STRIP_LAYERS_H

#include "packing/offline/fill/blocks.h"

typedef struct Layers
{
	Search *search;
	Instance *layer; /* the same items, in a bin as thick as the current layer */
	BlockFiller filler;
	int height_power; /* boxes go by their volume, times their height to this power */
} Layers;

/* Makes the first pass, which is not charged to the budget, and leaves it as the search's best. */
extern Layers layers_start(Search *search);

/* Another pass, in which each layer is the densest of a greedy fill and this many random ones. */
extern void layers_try_again(Layers *layers, int64_t tries);

#endif
