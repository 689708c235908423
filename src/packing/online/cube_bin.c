/*
 * cube_bin.c
 *	  Cubes into bins as they come: each takes a cubic slot of its class.
 */
#include "packing/online/algorithms.h"

#include "packing/online/slots.h"

static Spot
find_cubic_slot(const Ground *ground, const Tick *extent)
{
	return slot_take(ground, 0, side_class(ground->spec->capacity[0], extent[0]));
}

static void
cubic_slots_place(const Spec *spec, OnlineContext *context, PackItem *item)
{
	ground_place(spec, context, item, find_cubic_slot);
}

static double
cubic_slots_beta(const Spec *spec)
{
	double parts = rounding_loss(spec);

	return parts * parts / (parts - 1);
}

static double
cubic_slots_c_on(const Spec *spec, Tick longest)
{
	(void) spec;
	(void) longest;
	return 1;
}

const OnlineAlgorithm *
cube_bin_online(const Spec *spec)
{
	static const OnlineAlgorithm cubic_slots = {"cubic slots", cubic_slots_beta, cubic_slots_c_on,
												cubic_slots_place};

	(void) spec;
	return &cubic_slots;
}
