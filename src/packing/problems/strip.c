/*
 * strip.c
 *	  Boxes in a strip.
 */
#include "packing/offline/bounds/bounds.h"
#include "packing/offline/schemes/schemes.h"
#include "packing/offline/strip/search.h"
#include "packing/online/algorithms.h"
#include "packing/problems/problems.h"
#include "packing/space/spaces.h"

#include "packing/util/ratios.h"

static double
strip_gamma(const Spec *spec)
{
	return spec->dims == 2 ? 1 : harmonic_ratio(spec->dims);
}

static const Scheme *const schemes[] = {&kenyon_remila_scheme, &jansen_van_stee_scheme,
										&caprara_strip_scheme, NULL};

const Problem strip_problem = {
	.name = "strip",
	.geometric = true,
	.strip = true,
	.cubes = false,
	.rotatable = true,
	.min_dims = 2,
	.max_dims = MAX_BOX_DIMS,
	.gamma = strip_gamma,
	.online = strip_online,
	.space = &box_space,
	.search = strip_search,
	.lower_bound = strip_lower_bound,
	.schemes = schemes,
};
