/*
 * skyline.c
 *	  Steps on a strip's skyline.
 */
#include "packing/offline/strip/skyline.h"

static void
grow(StripSkyline *skyline)
{
	int32_t allocated = skyline->allocated + skyline->allocated / 2 + 32;

	skyline->ledges = host_realloc(skyline->ledges, sizeof(Ledge) * (size_t) allocated);
	skyline->heap = host_realloc(skyline->heap, sizeof(int32_t) * (size_t) allocated);
	for (int32_t ledge = skyline->allocated; ledge < allocated; ledge++)
		skyline->heap[ledge] = ledge;
	skyline->allocated = allocated;
}

static void
add_ledge(StripSkyline *skyline, Ledge ledge)
{
	int32_t at = ++skyline->count;
	int32_t added;

	if (at >= skyline->allocated)
		grow(skyline);
	added = skyline->heap[at];
	skyline->ledges[added] = ledge;
	skyline->ledges[ledge.left].right = added;
	skyline->ledges[ledge.right].left = added;
	for (; at > 1 && skyline->ledges[skyline->heap[at / 2]].y > ledge.y; at /= 2)
		skyline->heap[at] = skyline->heap[at / 2];
	skyline->heap[at] = added;
}

static void
sink_root(StripSkyline *skyline)
{
	const Ledge *ledges = skyline->ledges;
	int32_t *heap = skyline->heap;
	int32_t sinking = heap[1];
	int32_t at = 1;

	for (int32_t child = 2; child <= skyline->count; child = 2 * at)
	{
		if (child < skyline->count)
			child += ledges[heap[child + 1]].y < ledges[heap[child]].y;
		if (ledges[heap[child]].y >= ledges[sinking].y)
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

static void
take_over(Ledge *ledges, Ledge *heir, Ledge *neighbour)
{
	heir->x = heir->x < neighbour->x ? heir->x : neighbour->x;
	heir->width += neighbour->width;
	neighbour->width = 0;
	ledges[neighbour->left].right = neighbour->right;
	ledges[neighbour->right].left = neighbour->left;
}

StripSkyline
strip_skyline_create(Tick width)
{
	StripSkyline skyline = {0};

	grow(&skyline);
	skyline.ledges[WALL] = (Ledge){.y = WALL_HEIGHT};
	add_ledge(&skyline, (Ledge){.width = width, .left = WALL, .right = WALL});
	return skyline;
}

void
strip_skyline_free(StripSkyline *skyline)
{
	host_free(skyline->ledges);
	host_free(skyline->heap);
}

Gap
strip_skyline_gap(StripSkyline *skyline)
{
	Ledge *ledges = skyline->ledges;
	Ledge *lowest;

	while (ledges[skyline->heap[1]].width == 0)
		drop_root(skyline);
	lowest = &ledges[skyline->heap[1]];
	while (ledges[lowest->left].y == lowest->y)
		take_over(ledges, lowest, &ledges[lowest->left]);
	while (ledges[lowest->right].y == lowest->y)
		take_over(ledges, lowest, &ledges[lowest->right]);
	return (Gap){.x = lowest->x,
				 .y = lowest->y,
				 .width = lowest->width,
				 .left_rise = ledges[lowest->left].y - lowest->y,
				 .right_rise = ledges[lowest->right].y - lowest->y};
}

Tick
strip_skyline_place(StripSkyline *skyline, Tick width, Tick height, bool at_left)
{
	int32_t root = skyline->heap[1];
	Ledge *lowest = &skyline->ledges[root];
	Ledge top = {.x = at_left ? lowest->x : lowest->x + lowest->width - width,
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
	add_ledge(skyline, top);
	return top.x;
}

void
strip_skyline_give_up(StripSkyline *skyline)
{
	Ledge *lowest = &skyline->ledges[skyline->heap[1]];
	Ledge *left = &skyline->ledges[lowest->left];
	Ledge *right = &skyline->ledges[lowest->right];

	take_over(skyline->ledges, left->y <= right->y ? left : right, lowest);
	drop_root(skyline);
}
