/*
 * cuts.c
 *	  Instances cut from full bins, whose optimum is therefore known.
 */
#include "cuts.h"

#include <math.h>
#include <string.h>

typedef struct Cutter
{
	const Spec *spec;
	CutStyle style;
	int favourite_axis;
	Random *random;
	ItemList *items;
} Cutter;

static void cut(const Cutter *cutter, const Tick *size, int32_t pieces);

Spec
spec_of_sides(const Problem *problem, int dims, const Tick *sides)
{
	Spec spec = {.problem = problem, .dims = dims, .epsilon = 0.2, .effort = EFFORT_BALANCED};

	for (int axis = 0; axis < dims; axis++)
		spec.capacity[axis] = problem->strip && axis == dims - 1 ? MAX_STRIP_LENGTH : sides[axis];
	return spec;
}

static Tick
part_of(const Cutter *cutter, Tick side, double low, double high)
{
	return (Tick) ((double) side * (low + (high - low) * random_fraction(cutter->random)));
}

static void
cut_pinwheel(const Cutter *cutter, const Tick *size, int32_t pieces, int axis)
{
	int other = (axis + 1) % cutter->spec->dims;
	Tick left = part_of(cutter, size[axis], 0.1, 0.45);
	Tick right = part_of(cutter, size[axis], 0.55, 0.9);
	Tick low = part_of(cutter, size[other], 0.1, 0.45);
	Tick high = part_of(cutter, size[other], 0.55, 0.9);
	const Tick blades[5][2] = {{right, low},
							   {size[axis] - right, high},
							   {size[axis] - left, size[other] - high},
							   {left, size[other] - low},
							   {right - left, high - low}};
	Tick part[MAX_BOX_DIMS];

	memcpy(part, size, sizeof(Tick) * (size_t) cutter->spec->dims);
	for (int blade = 0; blade < 5; blade++)
	{
		part[axis] = blades[blade][0];
		part[other] = blades[blade][1];
		cut(cutter, part, (pieces + blade) / 5);
	}
}

static void
cut_in_two(const Cutter *cutter, const Tick *size, int32_t pieces, int axis)
{
	double margin = cutter->style == CUT_NEAR_MIDDLE ? 0.47 : 0.02;
	Tick part[MAX_BOX_DIMS];

	memcpy(part, size, sizeof(Tick) * (size_t) cutter->spec->dims);
	part[axis] = part_of(cutter, size[axis], margin, 1 - margin);
	cut(cutter, part, pieces / 2);
	part[axis] = size[axis] - part[axis];
	cut(cutter, part, pieces - pieces / 2);
}

static void
cut(const Cutter *cutter, const Tick *size, int32_t pieces)
{
	const Spec *spec = cutter->spec;
	int axis = (int) random_below(cutter->random, spec->dims);

	if (pieces <= 1)
	{
		Tick *extent = items_append(cutter->items)->extent;
		int turn = (int) random_below(cutter->random, spec_turns(spec));

		if (!spec_turn_fits(spec, size, turn, extent))
			spec_turn(spec, size, 0, extent);
	}
	else if (cutter->style == CUT_PINWHEELS && pieces >= 5 && spec->dims > 1)
		cut_pinwheel(cutter, size, pieces, axis);
	else if (cutter->style == CUT_SLIVERS && random_below(cutter->random, 5) > 0)
		cut_in_two(cutter, size, pieces, cutter->favourite_axis);
	else
		cut_in_two(cutter, size, pieces, axis);
}

void
cut_into_boxes(const Spec *spec, const Tick *size, CutStyle style, int32_t pieces, Random *random,
			   ItemList *items)
{
	Cutter cutter = {spec, style, (int) random_below(random, spec->dims), random, items};

	cut(&cutter, size, pieces);
}

/* A grid, with a block of its cells in one corner joined into a larger cube. */
void
cut_into_cubes(const Spec *spec, Tick side, int32_t pieces, Random *random, ItemList *items)
{
	for (int attempt = 0; attempt < 8; attempt++)
	{
		int64_t cells = 2 + random_below(random, 6);
		int64_t joined = 1 + random_below(random, cells - 1);
		double parts = pow((double) cells, spec->dims) - pow((double) joined, spec->dims) + 1;

		if (side % cells != 0 || parts > pieces)
			continue;
		cut_into_cubes(spec, side / cells * joined, pieces / (int32_t) parts, random, items);
		for (int32_t part = 1; part < (int32_t) parts; part++)
			cut_into_cubes(spec, side / cells, pieces / (int32_t) parts, random, items);
		return;
	}
	items_append(items);
	for (int axis = 0; axis < spec->dims; axis++)
		items_at(items, items->count - 1)->extent[axis] = side;
}
