/*
 * strip.c
 *	  The online algorithms for boxes and cubes in a strip.
 *
 * An item goes into a layer that is less than twice as long as it is (regions.c). In
 * two dimensions a layer is a shelf, filled from left to right: these are Baker and
 * Schwarz's shelves, with lengths that halve. Cubes fill a layer as a grid. Other
 * boxes share it by halving.c.
 */
#include "packing/online/algorithms.h"

#include <math.h>

#include "packing/online/halving.h"

/*
 * A rectangle of at least half the strip's width gets a stretch of its own, and covers
 * half of it or more. A narrower one joins the open shelf of its class, or opens a new
 * one if it does not fit (next fit). So a closed shelf is over half full along both
 * axes.
 */
static Corner
find_on_shelf(const Regions *regions, const Tick *extent)
{
	Tick width = regions->spec->capacity[0];
	Corner shelf;
	Corner corner;

	if (2 * extent[0] >= width)
		return (Corner){.bin = 1,
						.origin = {0, regions->context->extend_strip(regions->context, extent[1])}};

	if (!corner_read(regions, NOTE_OPEN_ROW, 0, &shelf) || shelf.origin[0] + extent[0] > width)
		shelf = regions_open(regions);
	corner = shelf;
	shelf.origin[0] += extent[0];
	corner_write(regions, NOTE_OPEN_ROW, 0, &shelf);
	return corner;
}

static void
shelves_place(const Spec *spec, OnlineContext *context, PackItem *item)
{
	regions_place(spec, context, item, find_on_shelf);
}

/* Each class wastes up to 2^(d - 1) - 1 layers: its open shelf, or its free boxes. */
static double
layers_c_on(const Spec *spec, Tick longest)
{
	return (rounding_loss(spec) / 2 - 1) * layer_of_each_class(longest);
}

/*
 * A layer of cubes is a grid of slots, whose side is the layer's length. There may be
 * too many to number in a tick, so the note holds the corner of the next free one. It
 * advances along axis 0, and carries into the next axis at the wall.
 */
static Corner
find_slot_in_layer(const Regions *regions, const Tick *extent)
{
	Tick side = regions->layer_length;
	Corner slot;
	Corner next;

	(void) extent;
	if (!corner_read(regions, NOTE_OPEN_ROW, 0, &slot))
		slot = regions_open(regions);

	next = slot;
	for (int axis = 0; axis < regions->dims; axis++)
	{
		next.origin[axis] += side;
		if (next.origin[axis] <= regions->spec->capacity[axis] - side)
		{
			corner_write(regions, NOTE_OPEN_ROW, 0, &next);
			return slot;
		}
		next.origin[axis] = 0;
	}
	corner_drop(regions, NOTE_OPEN_ROW, 0);
	return slot;
}

static void
cubic_layers_place(const Spec *spec, OnlineContext *context, PackItem *item)
{
	regions_place(spec, context, item, find_slot_in_layer);
}

/* Each class has one layer open, and none is longer than the strip is wide. */
static double
cubic_layers_c_on(const Spec *spec, Tick longest)
{
	return fmin(layer_of_each_class(longest), 2 * (double) spec->capacity[0]);
}

const OnlineAlgorithm *
strip_online(const Spec *spec)
{
	static const OnlineAlgorithm shelves = {"shelves", rounding_loss, layers_c_on, shelves_place};
	static const OnlineAlgorithm layers = {"layers of halving boxes", rounding_loss, layers_c_on,
										   halving_place};
	static const OnlineAlgorithm cubic_layers = {"layers of cubic slots", rounding_loss,
												 cubic_layers_c_on, cubic_layers_place};

	if (spec->problem->cubes)
		return &cubic_layers;
	return spec->dims == 2 ? &shelves : &layers;
}
