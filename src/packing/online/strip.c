/*
 * strip.c
 *	  Boxes into a strip as they come: shelves in 2-D, and halved layers beyond.
 *
 * The shelves are Baker and Schwarz's, with lengths that halve.
 */
#include "packing/online/algorithms.h"

#include "packing/online/halving.h"

/*
 * A wide item is stacked, and covers half of the length that it adds. A narrow
 * one joins the open shelf of its class by next fit, so a closed shelf is over
 * half full along both axes.
 */
static Spot
find_on_shelf(const Ground *ground, const Tick *extent)
{
	Tick width = ground->spec->capacity[0];
	Spot shelf;
	Spot spot;

	if (2 * extent[0] >= width)
		return (Spot){.bin = 1,
					  .origin = {0, ground->context->extend_strip(ground->context, extent[1])}};

	if (!ground_recall(ground, NOTE_OPEN_ROW, 0, &shelf) || shelf.origin[0] + extent[0] > width)
		shelf = ground_open_floor(ground);
	spot = shelf;
	shelf.origin[0] += extent[0];
	ground_note(ground, NOTE_OPEN_ROW, 0, &shelf);
	return spot;
}

static void
shelves_place(const Spec *spec, OnlineContext *context, PackItem *item)
{
	ground_place(spec, context, item, find_on_shelf);
}

/* Each class wastes up to 2^(d - 1) - 1 layers: its open shelf, or its free boxes. */
static double
layers_c_on(const Spec *spec, Tick longest)
{
	return (rounding_loss(spec) / 2 - 1) * layer_of_each_class(longest);
}

const OnlineAlgorithm *
strip_online(const Spec *spec)
{
	static const OnlineAlgorithm shelves = {"shelves", rounding_loss, layers_c_on, shelves_place};
	static const OnlineAlgorithm layers = {"layers of halving boxes", rounding_loss, layers_c_on,
										   halving_place};

	return spec->dims == 2 ? &shelves : &layers;
}
