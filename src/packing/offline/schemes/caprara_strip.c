/*
 * caprara_strip.c
 *	  Caprara's harmonic scheme for boxes in a strip.
 *
 * harmonic.c gathers the boxes into layers, and they are stacked along the strip.
 */
#include "packing/offline/rounding/harmonic.h"
#include "packing/offline/schemes/schemes.h"

static Tick
caprara_pack(const Instance *instance, Layout *layout)
{
	layout->cost = harmonic_layers(instance, layout).count;
	layout_stack_bins(instance, layout);
	return 0;
}

const Scheme caprara_strip_scheme = {
	.name = "caprara",
	.guarantee = "Asymptotically at most 1.69104^(d-1) * optimum, with or without rotation.",
	.unsuited = scheme_suits_all,
	.pack = caprara_pack,
};
