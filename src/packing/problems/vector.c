/*
 * vector.c
 *	  Vector packing: demands that add up in each of d dimensions.
 */
#include "packing/offline/bounds/bounds.h"
#include "packing/offline/schemes/schemes.h"
#include "packing/offline/vector/search.h"
#include "packing/online/algorithms.h"
#include "packing/problems/problems.h"
#include "packing/space/spaces.h"

#include "packing/util/ratios.h"

static double
vector_gamma(const Spec *spec)
{
	return spec->dims == 1 ? 1 : 0.807 + log_of_ratio(spec->dims + 1, 1);
}

static const Scheme *const schemes[] = {&bansal_elias_khan_scheme, NULL};

const Problem vector_problem = {
	.name = "vector",
	.geometric = false,
	.strip = false,
	.cubes = false,
	.rotatable = false,
	.min_dims = 1,
	.max_dims = MAX_DIMS,
	.gamma = vector_gamma,
	.online = vector_online,
	.space = &vector_space,
	.search = vector_search,
	.lower_bound = vector_lower_bound,
	.schemes = schemes,
};
