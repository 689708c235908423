/*
 * draw.c
 *	  Specs and sizes drawn at random.
 */
#include "draw.h"

#include "packing/problems/problems.h"

static const struct
{
	const Problem *problem;
	int least_dims;
	int most_dims;
	bool rotate;
} shapes[SPEC_SHAPES] = {
	{&vector_problem, 1, 1, false},
	{&vector_problem, 2, 3, false},
	{&vector_problem, 4, MAX_DIMS, false},
	{&bin_problem, 1, 1, false},
	{&bin_problem, 2, 2, false},
	{&bin_problem, 2, 2, true},
	{&bin_problem, 3, 3, true},
	{&bin_problem, 3, MAX_BOX_DIMS, false},
	{&strip_problem, 2, 2, false},
	{&strip_problem, 2, 2, true},
	{&strip_problem, 3, 3, true},
	{&strip_problem, 3, MAX_BOX_DIMS, false},
	{&cube_bin_problem, 1, 3, false},
	{&cube_bin_problem, 3, MAX_BOX_DIMS, false},
	{&cube_strip_problem, 2, 3, false},
	{&cube_strip_problem, 3, MAX_BOX_DIMS, false},
};

static Tick
draw_capacity(Random *random, int scale)
{
	switch (scale)
	{
		case 0:
			return 1 + random_below(random, 40);
		case 1:
			return (Tick) 1 << (6 + random_below(random, 3));
		case 2:
			return MAX_CAPACITY - random_below(random, 2);
		default:
			return INT64_C(1000000000000) + random_below(random, INT64_C(3000000000000));
	}
}

Spec
draw_spec(Random *random, int shape)
{
	static const double epsilons[] = {0.02, 0.05, 0.2, 0.5};
	Spec spec = {.problem = shapes[shape].problem, .rotate = shapes[shape].rotate};
	int scale = (int) random_below(random, 5);

	spec.dims = shapes[shape].least_dims +
				(int) random_below(random, shapes[shape].most_dims - shapes[shape].least_dims + 1);
	spec.upright = spec.rotate && spec.dims == 3 && random_below(random, 2);
	spec.epsilon = epsilons[random_below(random, 4)];
	spec.effort = EFFORT_FAST;
	for (int axis = 0; axis < spec.dims; axis++)
		spec.capacity[axis] =
			spec.problem->cubes && axis > 0 ? spec.capacity[0] : draw_capacity(random, scale);
	if (spec.problem->strip)
		spec.capacity[spec.dims - 1] = MAX_STRIP_LENGTH;
	return spec;
}

static Tick
draw_side(Random *random, SizeKind kind, Tick limit, bool is_long)
{
	switch (kind)
	{
		case SIZES_SMALL:
			return 1 + random_below(random, limit / 4 + 1);
		case SIZES_OVER_HALVES:
			return (limit >> (1 + random_below(random, 3))) + 1;
		case SIZES_AT_HALVES:
			return limit >> random_below(random, 4);
		case SIZES_SLIVERS:
			return is_long ? limit - random_below(random, limit / 2 + 1)
						   : 1 + random_below(random, 3);
		case SIZES_ZEROS:
			return random_below(random, 3) ? random_below(random, limit + 1) : 0;
		case SIZES_ANY_SCALE:
			return (limit >> random_below(random, 64 - __builtin_clzll((uint64_t) limit))) / 2 + 1;
		default:
			return 1 + random_below(random, limit);
	}
}

void
draw_size(Random *random, const Spec *spec, SizeKind kind, Tick *size)
{
	int odd_axis = (int) random_below(random, spec->dims);
	bool odd_is_long = random_below(random, 2);

	if (kind == SIZES_MIXED)
		kind = (SizeKind) random_below(random, SIZES_MIXED);
	for (int axis = 0; axis < spec->dims; axis++)
	{
		bool unbounded = spec->problem->strip && axis == spec->dims - 1;
		Tick limit =
			unbounded ? spec->capacity[0] << random_below(random, 3) : spec->capacity[axis];
		Tick side = draw_side(random, kind, limit, (axis == odd_axis) == odd_is_long);

		size[axis] = side < limit ? side : limit;
		if (spec->problem->cubes)
			size[axis] = size[0];
	}
}
