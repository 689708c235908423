/*
 * spec.c
 *	  Turns and volumes of a size under a spec.
 */
#include "packing/model/spec.h"

#include <string.h>

/* The two that keep the third side in place come first, so they serve 2-D and upright too. */
static const uint8_t permutations[MAX_TURNS][3] = {{0, 1, 2}, {1, 0, 2}, {0, 2, 1},
												   {2, 0, 1}, {1, 2, 0}, {2, 1, 0}};

int
spec_turns(const Spec *spec)
{
	if (!spec->rotate)
		return 1;
	return spec->dims == 2 || spec->upright ? 2 : MAX_TURNS;
}

void
spec_turn(const Spec *spec, const Tick *size, int turn, Tick *extent)
{
	Tick turned[3];

	if (turn == 0)
	{
		memmove(extent, size, sizeof(Tick) * (size_t) spec->dims);
		return;
	}
	for (int axis = 0; axis < spec->dims && axis < 3; axis++)
		turned[axis] = size[permutations[turn][axis]];
	for (int axis = 0; axis < spec->dims && axis < 3; axis++)
		extent[axis] = turned[axis];
}

int
spec_fitting_turn(const Spec *spec, const Tick *size)
{
	for (int turn = 0; turn < spec_turns(spec); turn++)
	{
		bool fits = true;

		for (int axis = 0; axis < spec->dims; axis++)
			fits &= size[turn == 0 ? axis : permutations[turn][axis]] <= spec->capacity[axis];
		if (fits)
			return turn;
	}
	return -1;
}

void
spec_canonical_size(const Spec *spec, const Tick *size, Tick *canonical)
{
	int free_sides = spec->rotate ? spec->dims - (spec->upright ? 1 : 0) : 0;

	memmove(canonical, size, sizeof(Tick) * (size_t) spec->dims);
	for (int next = 1; next < free_sides; next++)
		for (int at = next; at > 0 && canonical[at - 1] < canonical[at]; at--)
		{
			Tick longer = canonical[at];

			canonical[at] = canonical[at - 1];
			canonical[at - 1] = longer;
		}
}

Volume
spec_volume(const Spec *spec, const Tick *size)
{
	Tick sides[MAX_BOX_DIMS];
	Volume volume = 0;

	if (!spec->problem->geometric)
	{
		for (int axis = 0; axis < spec->dims; axis++)
			volume += (double) size[axis] / (double) spec->capacity[axis];
		return volume / spec->dims;
	}

	/* Multiplying in one order makes the rounding the same for every turn. */
	spec_canonical_size(spec, size, sides);
	volume = 1;
	for (int axis = 0; axis < spec->dims; axis++)
	{
		bool unbounded = spec->problem->strip && axis == spec->dims - 1;

		volume *= (double) sides[axis] / (unbounded ? 1 : (double) spec->capacity[axis]);
	}
	return volume;
}
