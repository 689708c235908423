/*
 * containers.c
 *	  Jansen and Prädel's classes of rectangles, with the thin ones stacked in containers.
 *
 * A rectangle is large, wide, long or small by which of its sides are thin. Wide
 * ones are stacked by falling width, so that a container is little wider than
 * what it holds; long ones likewise. Containers then count as large.
 */
#include "packing/offline/rounding/containers.h"

#include "packing/offline/common/first_fit.h"

/* As parts of a bin's side. */
#define THIN 16
#define CONTAINER 8

static bool
is_thin(const Spec *spec, const Tick *extent, int axis)
{
	return extent[axis] <= spec->capacity[axis] / THIN;
}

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

/* The items are thin on this axis. */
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
