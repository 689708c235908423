/*
 * box_eviction.c
 *	  Where a box could go if a few others made way.
 *
 * Trying every position would be far too slow. So it first picks anchors: the free
 * boxes, each with a turn of the item, that already have room for the largest share
 * of it. The item is then aligned with each corner of each anchor. The residents
 * that it would overlap there must be evicted, and the place with the least sum of
 * their penalties wins.
 */
#include "packing/space/box_eviction.h"

#include <string.h>

#include "packing/space/free_boxes.h"

/*
 * More anchors find cheaper evictions in a bin, but leave less work for other bins.
 * A round figure.
 */
#define ANCHORS 6

/* Corners double with each axis, so only this many axes are tried both ways. */
#define CORNER_AXES 3

/* A free box and a turn of the item, with the share of the item that the box holds. */
typedef struct Anchor
{
	const Tick *box;
	int turn;
	double share;
} Anchor;

/* Fills the list with the best anchors, best first. If there are too few, the rest have no box. */
UNROLLED void
choose_anchors(int dims, const Ticks *space, const HoleRequest *request, Anchor *anchors)
{
	double inverses[MAX_TURNS][MAX_BOX_DIMS];

	for (int turn = 0; turn < request->turns; turn++)
		for (int axis = 0; axis < dims; axis++)
			inverses[turn][axis] = 1 / (double) request->extents[turn][axis];
	for (const Tick *box = space->at; box < space->at + space->count; box += 2 * dims)
	{
		double sides[MAX_BOX_DIMS];

		if (box[dims - 1] >= request->limit)
			continue;
		for (int axis = 0; axis < dims; axis++)
			sides[axis] = (double) (box[dims + axis] - box[axis]);
		if (box[2 * dims - 1] > request->limit)
			sides[dims - 1] = (double) (request->limit - box[dims - 1]);
		for (int turn = 0; turn < request->turns; turn++)
		{
			double share = 1;
			int at = ANCHORS - 1;

			for (int axis = 0; axis < dims; axis++)
			{
				double part = sides[axis] * inverses[turn][axis];

				share *= part < 1 ? part : 1;
			}
			if (share <= anchors[at].share)
				continue;
			for (; at > 0 && anchors[at - 1].share < share; at--)
				anchors[at] = anchors[at - 1];
			anchors[at] = (Anchor){box, turn, share};
		}
	}
}

/* Each bit of "corner" has the item stick out below the free box rather than above it. */
static bool
find_corner(const Spec *spec, Region region, const Tick *box, const Tick *extent, int corner,
			Tick *origin)
{
	int dims = spec->dims;

	for (int axis = 0; axis < dims; axis++)
	{
		Tick lowest = axis == dims - 1 ? region.span.start : 0;
		Tick highest = (axis == dims - 1 ? region.span.end : region.capacity[axis]) - extent[axis];
		bool below = corner >> axis & 1;

		if (highest < lowest || (below && box[dims + axis] - box[axis] == extent[axis]))
			return false;
		origin[axis] = below ? box[dims + axis] - extent[axis] : box[axis];
		origin[axis] = origin[axis] > highest ? highest : origin[axis];
		origin[axis] = origin[axis] < lowest ? lowest : origin[axis];
	}
	return true;
}

UNROLLED bool
is_in_the_way(int dims, const PackItem *resident, const Tick *box)
{
	bool overlaps = true;

	for (int axis = 0; axis < dims; axis++)
	{
		Tick low = resident->extent[dims + axis];
		Tick high = low + resident->extent[axis];

		overlaps &= (low < box[dims + axis]) & (box[axis] < high) & (low < high);
	}
	return overlaps;
}

UNROLLED int32_t
list_in_the_way(int dims, const Residents *residents, const Tick *box, int32_t *nearby)
{
	int32_t count = 0;

	for (int32_t resident = 0; resident < residents->count; resident++)
	{
		nearby[count] = resident;
		count += is_in_the_way(dims, residents->items[resident], box);
	}
	return count;
}

/* Lists the places of the item at an anchor, and the box around them all. */
static int
list_corners(const Spec *spec, Region region, const Tick *box, const Tick *extent,
			 Tick (*places)[2 * MAX_BOX_DIMS], Tick *around)
{
	int dims = spec->dims;
	int count = 0;

	for (int corner = 0; corner < 1 << (dims < CORNER_AXES ? dims : CORNER_AXES); corner++)
	{
		Tick *place = places[count];

		if (!find_corner(spec, region, box, extent, corner, place))
			continue;
		for (int low = 0, high = dims; low < dims; low++, high++)
		{
			place[high] = place[low] + extent[low];
			around[low] = count == 0 || place[low] < around[low] ? place[low] : around[low];
			around[high] = count == 0 || place[high] > around[high] ? place[high] : around[high];
		}
		count++;
	}
	return count;
}

/* Makes this place the best eviction, if the residents in its way have a lower penalty. */
static void
try_place(int dims, const Residents *residents, const Indexes *nearby, const Tick *place, int turn,
		  Eviction *best)
{
	int32_t evicted[MAX_EVICTED];
	double penalty = 0;
	int count = 0;

	for (int32_t at = 0; at < nearby->count; at++)
	{
		if (!is_in_the_way(dims, residents->items[nearby->at[at]], place))
			continue;
		penalty += residents->penalties[nearby->at[at]];
		if (count == MAX_EVICTED || penalty >= best->hole.score)
			return;
		evicted[count++] = nearby->at[at];
	}
	if (penalty >= best->hole.score)
		return;
	best->hole.score = penalty;
	best->hole.turn = turn;
	best->count = count;
	memcpy(best->hole.origin, place, sizeof(Tick) * (size_t) dims);
	memcpy(best->evicted, evicted, sizeof(int32_t) * (size_t) count);
}

bool
box_find_eviction(const Spec *spec, const Ticks *space, Region region, const Residents *residents,
				  const HoleRequest *request, Eviction *best)
{
	int dims = spec->dims;
	Indexes nearby = {.at = NEW_ARRAY(int32_t, residents->count + 1)};
	Anchor anchors[ANCHORS] = {0};
	double before = best->hole.score;

	if (request->limit < region.span.end)
		region.span.end = request->limit;
	if (dims == 2)
		choose_anchors(2, space, request, anchors);
	else if (dims == 3)
		choose_anchors(3, space, request, anchors);
	else
		choose_anchors(dims, space, request, anchors);
	for (const Anchor *anchor = anchors; anchor < anchors + ANCHORS && anchor->box; anchor++)
	{
		Tick places[1 << CORNER_AXES][2 * MAX_BOX_DIMS];
		Tick around[2 * MAX_BOX_DIMS];
		int count =
			list_corners(spec, region, anchor->box, request->extents[anchor->turn], places, around);

		if (count == 0)
			continue;
		nearby.count = dims == 2 ? list_in_the_way(2, residents, around, nearby.at)
								 : list_in_the_way(dims, residents, around, nearby.at);
		for (int place = 0; place < count; place++)
			try_place(dims, residents, &nearby, places[place], anchor->turn, best);
	}
	host_free(nearby.at);
	return best->hole.score < before;
}
