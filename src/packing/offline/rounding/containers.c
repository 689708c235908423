/*
 * containers.c
 *	  Stacks thin rectangles in containers, as Jansen and Prädel's algorithm does.
 *
 * A configuration LP can only handle pieces of which few fit a bin. So rectangles
 * are classified by which of their sides are thin:
 *
 * - None: it is large, and is a container by itself.
 * - One: it is stacked with others along its thin side. They are taken by falling
 *   long side, with first fit, so a container is little wider than what it holds.
 * - Both: it is small, and is left for the caller to put into gaps.
 *
 * The caller packs the containers as ordinary boxes, and then has them unpacked.
 */
#include "packing/offline/rounding/containers.h"

#include "packing/offline/common/first_fit.h"

/*
 * A side is thin up to 1/THIN of the bin's, and a stack is at most 1/CONTAINER
 * thick. Thicker stacks leave the LP fewer pieces, but waste more inside. The paper
 * tries every choice; these are fixed round figures.
 */
#define THIN 16
#define CONTAINER 8

static bool
is_thin(const Spec *spec, const Tick *extent, int axis)
{
	return extent[axis] <= spec->capacity[axis] / THIN;
}

/*
 * Appends the item to a container along the axis. A box number one past the last
 * opens a new one.
 */
static void
put_in_box(Containers *containers, const Pieces *items, int32_t item, int32_t box, int axis)
{
	Tick *outside = piece_extent(&containers->boxes, box);
	const Tick *extent = piece_extent(items, item);
	Tick origin[2] = {0, 0};

	if (box == containers->boxes.count)
	{
		containers->boxes.count++;
		outside[axis] = 0;
		outside[1 - axis] = extent[1 - axis];
	}
	origin[axis] = outside[axis];
	outside[axis] += extent[axis];
	piece_place(items, item, box, origin);
	selection_add(&containers->boxed, item);
}

/* Fills containers with items that are thin on this axis. */
static void
stack_thin(Containers *containers, const Pieces *items, Selection thin, int axis)
{
	FirstFit fit = first_fit_create(thin.count, items->spec->capacity[axis] / CONTAINER);
	int32_t first = containers->boxes.count;

	selection_sort(thin, items, 1 - axis);
	for (int32_t i = 0; i < thin.count; i++)
	{
		int32_t box = first + first_fit_place(&fit, piece_extent(items, thin.at[i])[axis]);

		put_in_box(containers, items, thin.at[i], box, axis);
	}
	first_fit_free(&fit);
	host_free(thin.at);
}

Containers
containers_fill(const Pieces *items)
{
	Layout *layout = NEW_ARRAY(Layout, 1);
	Containers containers = {.boxes = {items->spec, 0, NEW_ARRAY(Tick, 2 * items->count), layout},
							 .boxed = selection_create(items),
							 .small = selection_create(items)};
	Selection thin[2] = {selection_create(items), selection_create(items)};

	for (int32_t item = 0; item < items->count; item++)
	{
		bool narrow = is_thin(items->spec, piece_extent(items, item), 0);
		bool low = is_thin(items->spec, piece_extent(items, item), 1);

		if (narrow && low)
			selection_add(&containers.small, item);
		else if (narrow || low)
			selection_add(&thin[low], item);
		else
			put_in_box(&containers, items, item, containers.boxes.count, 0);
	}
	for (int axis = 0; axis < 2; axis++)
		stack_thin(&containers, items, thin[axis], axis);
	*layout = layout_create(&(Instance){.spec = *items->spec, .items = containers.boxes.count});
	return containers;
}

void
containers_unpack(const Containers *containers, const Pieces *items)
{
	const Pieces *boxes = &containers->boxes;

	for (int32_t i = 0; i < containers->boxed.count; i++)
	{
		int32_t item = containers->boxed.at[i];
		int32_t box = items->layout->bin[item];
		int turn = boxes->layout->turn[box];
		Tick origin[2];

		host_poll_every(i);
		for (int axis = 0; axis < 2; axis++)
			origin[axis] = piece_origin(boxes, box)[axis] + piece_origin(items, item)[axis ^ turn];
		piece_turn(items, item, turn);
		piece_place(items, item, boxes->layout->bin[box], origin);
	}
	items->layout->cost = boxes->layout->cost;
}
