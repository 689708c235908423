/*
 * grid_spaces.c
 *	  Updates a list of maximal spaces when a box is placed.
 *
 * This is the difference process of Lai and Chan. Each space that the box overlaps is
 * replaced by its pieces: the parts that lie beyond each face of the box, up to two
 * for each axis. A piece that lies inside another space is not maximal, and is
 * dropped.
 */
#include "packing/offline/fill/grid_spaces.h"

#include "packing/model/spec.h"

/* Sizes the arrays on the stack. Spaces beyond it are lost, which is safe. A round figure. */
#define MAX_PIECES 256

void
grid_spaces_append(GridSpaces *list, Cuboid space)
{
	if (list->count == list->allocated)
	{
		if (list->count == MAX_SPACES)
			return;
		list->allocated = list->allocated > 0 ? 2 * list->allocated : 16;
		list->spaces = host_realloc(list->spaces, sizeof(Cuboid) * (size_t) list->allocated);
	}
	list->spaces[list->count++] = space;
}

/* Writes the parts of the space that lie beyond each face of the box; returns how many. */
static int
split_space(const Lanes *lanes, Cuboid space, Cuboid box, Word least, Cuboid *pieces)
{
	Word below = lanes_at_most(lanes->guards, space.low + least, box.low);
	Word above = lanes_at_most(lanes->guards, box.high, space.high - least);
	int count = 0;

	for (; below != 0; below &= below - 1)
		pieces[count++] =
			(Cuboid){space.low, lanes_blend(lanes, below & -below, box.low, space.high)};
	for (; above != 0; above &= above - 1)
		pieces[count++] =
			(Cuboid){lanes_blend(lanes, above & -above, box.high, space.low), space.high};
	return count;
}

static bool
any_contains(const Lanes *lanes, const Cuboid *spaces, int32_t count, Cuboid piece)
{
	bool found = false;

	for (int32_t i = 0; i < count; i++)
		found |= cuboid_contains(lanes, spaces[i], piece);
	return found;
}

int64_t
grid_spaces_subtract(GridSpaces *list, const Lanes *shared_lanes, Cuboid box, Word least)
{
	const Lanes lanes = *shared_lanes; /* a copy can stay in registers */
	Cuboid near[2 * MAX_PIECES + 2 * MAX_BOX_DIMS];
	Cuboid hit[MAX_PIECES + 1];
	Cuboid *spaces = list->spaces;
	int32_t before = list->count;
	int32_t kept = 0;
	int hits = 0;
	int touching = 0;
	int end;

	/*
	 * Sort the spaces without branching: "hit" gets those that the box overlaps, and
	 * the list keeps the rest. "near" gets those that only touch the box. Every piece
	 * touches the box, so no other space can contain one.
	 */
	for (int32_t i = 0; i < before; i++)
	{
		Cuboid space = spaces[i];
		bool overlaps = cuboids_overlap(&lanes, space, box);
		bool meets = cuboid_contains(&lanes, space, (Cuboid){box.high, box.low}); /* or overlaps */

		spaces[kept] = hit[hits] = near[touching] = space;
		kept += !overlaps;
		hits += overlaps & (hits < MAX_PIECES);
		touching += (meets != overlaps) & (touching < MAX_PIECES);
	}
	list->count = kept;

	/* Append the pieces to "near", and keep each that nothing else contains. */
	end = touching;
	for (int i = 0; i < hits && end < 2 * MAX_PIECES; i++)
		end += split_space(&lanes, hit[i], box, least, near + end);
	hits = end - touching;
	while (end > touching)
	{
		Cuboid piece = near[--end];

		if (any_contains(&lanes, near, end, piece))
			continue;
		if (!any_contains(&lanes, list->spaces + kept, list->count - kept, piece))
			grid_spaces_append(list, piece);
	}
	return 15 + 3 * before + (int64_t) hits * (8 + touching + hits);
}
