/*
 * clearing.c
 *	  Where a box could go if a few others made way.
 *
 * It is tried in the corners of the free boxes that already hold most of it.
 */
#include <string.h>

#include "packing/space/free_boxes.h"

#define ANCHORS 6
#define CORNER_AXES 3

/* A free box and a turn of the item, with the share of the item that the box holds. */
typedef struct Anchor
{
	const Tick *box;
	int turn;
	double share;
} Anchor;

/* The best ones, best first. Those that are not found have no box. */
UNROLLED void
choose_anchors(int dims, const Ticks *space, const Request *request, Anchor *anchors)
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
find_corner(const Spec *spec, Span span, const Tick *box, const Tick *extent, int corner,
			Tick *origin)
{
	int dims = spec->dims;

	for (int axis = 0; axis < dims; axis++)
	{
		Tick lowest = axis == dims - 1 ? span.start : 0;
		Tick highest = (axis == dims - 1 ? span.end : spec->capacity[axis]) - extent[axis];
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
list_corners(const Spec *spec, Span span, const Tick *box, const Tick *extent,
			 Tick (*places)[2 * MAX_BOX_DIMS], Tick *around)
{
	int dims = spec->dims;
	int count = 0;

	for (int corner = 0; corner < 1 << (dims < CORNER_AXES ? dims : CORNER_AXES); corner++)
	{
		Tick *place = places[count];

		if (!find_corner(spec, span, box, extent, corner, place))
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

/* Replaces the best clearing by this place, if those in its way cost less. */
static void
try_place(int dims, const Residents *residents, const Indexes *nearby, const Tick *place, int turn,
		  Clearing *best)
{
	int32_t evicted[MAX_EVICTED];
	double price = 0;
	int count = 0;

	for (int32_t at = 0; at < nearby->count; at++)
	{
		if (!is_in_the_way(dims, residents->items[nearby->at[at]], place))
			continue;
		price += residents->prices[nearby->at[at]];
		if (count == MAX_EVICTED || price >= best->hole.score)
			return;
		evicted[count++] = nearby->at[at];
	}
	if (price >= best->hole.score)
		return;
	best->hole.score = price;
	best->hole.turn = turn;
	best->count = count;
	memcpy(best->hole.origin, place, sizeof(Tick) * (size_t) dims);
	memcpy(best->evicted, evicted, sizeof(int32_t) * (size_t) count);
}

bool
box_clear(const Spec *spec, const Ticks *space, Span span, const Residents *residents,
		  const Request *request, Clearing *best)
{
	int dims = spec->dims;
	Indexes nearby = {.at = NEW_ARRAY(int32_t, residents->count + 1)};
	Anchor anchors[ANCHORS] = {0};
	double before = best->hole.score;

	span.end = request->limit < span.end ? request->limit : span.end;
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
			list_corners(spec, span, anchor->box, request->extents[anchor->turn], places, around);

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
