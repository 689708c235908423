/*
 * harren.c
 *	  Harren's scheme for cubes in a strip.
 *
 * The strip is cut into bins that are several cubes tall. They are packed by the
 * scheme for cubes in bins (bansal_cubes.c), and put end to end again.
 */
#include <math.h>

#include "packing/offline/schemes/bansal_cubes.h"
#include "packing/offline/schemes/schemes.h"

/*
 * In sides of the largest cube. Taller bins lose less at their ends, but their
 * patterns would need more than MAX_PATTERN_GRIDS. A round figure.
 */
#define TALLEST_BIN 16

/*
 * Each cut across the strip loses up to one cube's side, so the paper's bins are
 * 1/epsilon sides tall. The last bin may be nearly empty, so a short strip does
 * better with lower ones.
 */
static Tick
bin_height(const Pieces *pieces)
{
	Tick side = pieces_longest(pieces, 0);
	double balanced = sqrt(pieces_volume(pieces) / (double) side);

	return side * (Tick) ceil(fmin(fmin(2 / pieces->spec->epsilon, TALLEST_BIN), balanced));
}

static Tick
harren_pack(const Instance *instance, Layout *layout)
{
	Pieces pieces = pieces_of_instance(instance, layout);
	Problem in_bins = *instance->spec.problem;
	Spec tall = instance->spec;

	in_bins.strip = false;
	tall.problem = &in_bins;
	tall.capacity[tall.dims - 1] = bin_height(&pieces);
	pieces.spec = &tall;
	bansal_cubes_place(&pieces);
	layout_stack_bins(instance, layout);
	return 0;
}

const Scheme harren_scheme = {
	.name = "harren",
	.guarantee = "No ratio is proven, since the layouts of large cubes are searched for, not "
				 "enumerated. Each packing is checked against a lower bound instead.",
	.unsuited = scheme_suits_all,
	.pack = harren_pack,
};
