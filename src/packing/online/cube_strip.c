/*
 * cube_strip.c
 *	  Cubes into a strip as they come: a layer for each class, cut into cubic slots.
 */
#include "packing/online/algorithms.h"

#include <math.h>

#include "packing/online/ground.h"

/* Slots are too many to count, so the note holds the next one's corner, run like an odometer. */
static Spot
find_slot_in_layer(const Ground *ground, const Tick *extent)
{
	Tick side = ground->layer_length;
	Spot slot;
	Spot next;

	(void) extent;
	if (!ground_recall(ground, NOTE_OPEN_ROW, 0, &slot))
		slot = ground_open_floor(ground);

	next = slot;
	for (int axis = 0; axis < ground->dims; axis++)
	{
		next.origin[axis] += side;
		if (next.origin[axis] <= ground->spec->capacity[axis] - side)
		{
			ground_note(ground, NOTE_OPEN_ROW, 0, &next);
			return slot;
		}
		next.origin[axis] = 0;
	}
	ground_forget(ground, NOTE_OPEN_ROW, 0);
	return slot;
}

static void
cubic_layers_place(const Spec *spec, OnlineContext *context, PackItem *item)
{
	ground_place(spec, context, item, find_slot_in_layer);
}

/* Each class has one layer open, and none is longer than the strip is wide. */
static double
cubic_layers_c_on(const Spec *spec, Tick longest)
{
	return fmin(layer_of_each_class(longest), 2 * (double) spec->capacity[0]);
}

const OnlineAlgorithm *
cube_strip_online(const Spec *spec)
{
	static const OnlineAlgorithm cubic_layers = {"layers of cubic slots", rounding_loss,
												 cubic_layers_c_on, cubic_layers_place};

	(void) spec;
	return &cubic_layers;
}
