/*
 * skyline.c
 *	  A skyline that is always built on at its lowest gap.
 *
 * Its segments are linked from left to right, and are also in a heap by height. So a
 * step takes logarithmic time, however wide the strip is. Neighbours of equal height
 * are merged only once they are the lowest. A segment that is merged away stays in the
 * heap, with no width, until it reaches the root.
 */
#include "packing/offline/strip/skyline.h"

static void
grow(StripSkyline *skyline)
{
	int32_t allocated = skyline->allocated + skyline->allocated / 2 + 32;

	skyline->segments = host_realloc(skyline->segments, sizeof(LinkedSegment) * (size_t) allocated);
	skyline->heap = host_realloc(skyline->heap, sizeof(int32_t) * (size_t) allocated);
	for (int32_t segment = skyline->allocated; segment < allocated; segment++)
		skyline->heap[segment] = segment;
	skyline->allocated = allocated;
}

static void
add_segment(StripSkyline *skyline, LinkedSegment segment)
{
	int32_t at = ++skyline->count;
	int32_t added;

	if (at >= skyline->allocated)
		grow(skyline);
	added = skyline->heap[at];
	skyline->segments[added] = segment;
	skyline->segments[segment.left].right = added;
	skyline->segments[segment.right].left = added;
	for (; at > 1 && skyline->segments[skyline->heap[at / 2]].y > segment.y; at /= 2)
		skyline->heap[at] = skyline->heap[at / 2];
	skyline->heap[at] = added;
}

static void
sink_root(StripSkyline *skyline)
{
	const LinkedSegment *segments = skyline->segments;
	int32_t *heap = skyline->heap;
	int32_t sinking = heap[1];
	int32_t at = 1;

	for (int32_t child = 2; child <= skyline->count; child = 2 * at)
	{
		if (child < skyline->count)
			child += segments[heap[child + 1]].y < segments[heap[child]].y;
		if (segments[heap[child]].y >= segments[sinking].y)
			break;
		heap[at] = heap[child];
		at = child;
	}
	heap[at] = sinking;
}

static void
drop_root(StripSkyline *skyline)
{
	int32_t root = skyline->heap[1];

	skyline->heap[1] = skyline->heap[skyline->count];
	skyline->heap[skyline->count--] = root;
	sink_root(skyline);
}

/* Widens "kept" over its neighbour, and unlinks that. */
static void
merge_into(LinkedSegment *segments, LinkedSegment *kept, LinkedSegment *neighbour)
{
	kept->x = kept->x < neighbour->x ? kept->x : neighbour->x;
	kept->width += neighbour->width;
	neighbour->width = 0;
	segments[neighbour->left].right = neighbour->right;
	segments[neighbour->right].left = neighbour->left;
}

StripSkyline
strip_skyline_create(Tick width)
{
	StripSkyline skyline = {0};

	grow(&skyline);
	skyline.segments[WALL] = (LinkedSegment){.y = WALL_HEIGHT};
	add_segment(&skyline, (LinkedSegment){.width = width, .left = WALL, .right = WALL});
	return skyline;
}

void
strip_skyline_free(StripSkyline *skyline)
{
	host_free(skyline->segments);
	host_free(skyline->heap);
}

Gap
strip_skyline_gap(StripSkyline *skyline)
{
	LinkedSegment *segments = skyline->segments;
	LinkedSegment *lowest;

	while (segments[skyline->heap[1]].width == 0)
		drop_root(skyline);
	lowest = &segments[skyline->heap[1]];
	while (segments[lowest->left].y == lowest->y)
		merge_into(segments, lowest, &segments[lowest->left]);
	while (segments[lowest->right].y == lowest->y)
		merge_into(segments, lowest, &segments[lowest->right]);
	return (Gap){.x = lowest->x,
				 .y = lowest->y,
				 .width = lowest->width,
				 .left_rise = segments[lowest->left].y - lowest->y,
				 .right_rise = segments[lowest->right].y - lowest->y};
}

Tick
strip_skyline_place(StripSkyline *skyline, Tick width, Tick height, bool at_left)
{
	int32_t root = skyline->heap[1];
	LinkedSegment *lowest = &skyline->segments[root];
	LinkedSegment top = {.x = at_left ? lowest->x : lowest->x + lowest->width - width,
						 .y = lowest->y + height,
						 .width = width,
						 .left = at_left ? lowest->left : root,
						 .right = at_left ? root : lowest->right};

	if (width == lowest->width)
	{
		lowest->y = top.y;
		sink_root(skyline);
		return top.x;
	}
	lowest->width -= width;
	if (at_left)
		lowest->x += width;
	add_segment(skyline, top);
	return top.x;
}

void
strip_skyline_waste_gap(StripSkyline *skyline)
{
	LinkedSegment *lowest = &skyline->segments[skyline->heap[1]];
	LinkedSegment *left = &skyline->segments[lowest->left];
	LinkedSegment *right = &skyline->segments[lowest->right];

	merge_into(skyline->segments, left->y <= right->y ? left : right, lowest);
	drop_root(skyline);
}
