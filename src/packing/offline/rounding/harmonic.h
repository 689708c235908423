/*
 * harmonic.h
 *	  Caprara's harmonic decreasing height, which gathers boxes into layers.
 */
#ifndef PACKING_OFFLINE_ROUNDING_HARMONIC_H
#define PACKING_OFFLINE_ROUNDING_HARMONIC_H

#include "packing/offline/common/instance.h"

typedef struct HarmonicLayers
{
	int32_t count;
	Tick *heights;
} HarmonicLayers;

/* Leaves each item's layer in layout->bin, and its origin on that layer's floor. */
extern HarmonicLayers harmonic_layers(const Instance *instance, Layout *layout);

#endif
