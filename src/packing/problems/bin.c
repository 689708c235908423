/*
 * bin.c
 *	  Boxes in bins.
 */
#include "packing/offline/bin/search.h"
#include "packing/offline/bounds/bounds.h"
#include "packing/offline/schemes/schemes.h"
#include "packing/online/algorithms.h"
#include "packing/problems/problems.h"
#include "packing/space/spaces.h"

#include "packing/util/ratios.h"

static double
bin_gamma(const Spec *spec)
{
	return spec->dims == 2 ? 1.405 : harmonic_ratio(spec->dims);
}

static const Scheme *const schemes[] = {&caprara_bin_scheme, &bansal_khan_scheme, NULL};

const Problem bin_problem = {
	.name = "bin",
	.geometric = true,
	.strip = false,
	.cubes = false,
	.rotatable = true,
	.min_dims = 1,
	.max_dims = MAX_BOX_DIMS,
	.gamma = bin_gamma,
	.online = bin_online,
	.space = &box_space,
	.search = bin_search,
	.lower_bound = bin_lower_bound,
	.schemes = schemes,
};
