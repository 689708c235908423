/*
 * cube_strip.c
 *	  Cubes in a strip with a cubic cross-section.
 */
#include "packing/offline/bounds/bounds.h"
#include "packing/offline/schemes/schemes.h"
#include "packing/offline/strip/search.h"
#include "packing/online/algorithms.h"
#include "packing/problems/problems.h"
#include "packing/space/spaces.h"

static double
cube_strip_gamma(const Spec *spec)
{
	(void) spec;
	return 1;
}

static const Scheme *const schemes[] = {&harren_scheme, NULL};

const Problem cube_strip_problem = {
	.name = "cube_strip",
	.geometric = true,
	.strip = true,
	.cubes = true,
	.rotatable = false,
	.min_dims = 2,
	.max_dims = MAX_BOX_DIMS,
	.gamma = cube_strip_gamma,
	.online = cube_strip_online,
	.space = &box_space,
	.search = strip_search,
	.lower_bound = strip_lower_bound,
	.schemes = schemes,
};
