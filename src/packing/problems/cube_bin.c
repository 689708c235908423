/*
 * cube_bin.c
 *	  Cubes in cubic bins.
 */
#include "packing/offline/bin/search.h"
#include "packing/offline/bounds/bounds.h"
#include "packing/offline/schemes/schemes.h"
#include "packing/online/algorithms.h"
#include "packing/problems/problems.h"
#include "packing/space/spaces.h"

static double
cube_bin_gamma(const Spec *spec)
{
	(void) spec;
	return 1;
}

static const Scheme *const schemes[] = {&bansal_cubes_scheme, NULL};

const Problem cube_bin_problem = {
	.name = "cube_bin",
	.geometric = true,
	.strip = false,
	.cubes = true,
	.rotatable = false,
	.min_dims = 1,
	.max_dims = MAX_BOX_DIMS,
	.gamma = cube_bin_gamma,
	.online = cube_bin_online,
	.space = &box_space,
	.search = bin_search,
	.lower_bound = bin_lower_bound,
	.schemes = schemes,
};
