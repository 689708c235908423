/*
 * bin.c
 *	  The online algorithms for boxes and cubes in bins.
 *
 * A cube takes a slot of its class (slots.c). So does a rectangle whose two sides have
 * the same class. Any other rectangle is thin, and shares a slot with others like it.
 * Classes go by shares of the bin's sides, so the bin need not be square. These
 * algorithms follow the paper (see online.h); docs/algorithms.md lists where they depart.
 *
 * Boxes of other dimensions are packed by halving.c.
 */
#include "packing/online/algorithms.h"

#include "packing/online/halving.h"
#include "packing/online/slots.h"

/*
 * Thin rectangles stand side by side, as a row, in a slot of their long side's class.
 * Each is at most half as thick as the slot, so there is room for another until the
 * row passes the middle. Then the slot is closed, and is over a quarter full. Tall and
 * wide rectangles use two families of slots.
 */
static Corner
join_row(const Regions *regions, int thin_axis, int slot_class, Tick thickness)
{
	int64_t name = slot_name(thin_axis, slot_class);
	Corner slot;
	Corner corner;

	if (!corner_read(regions, NOTE_OPEN_ROW, name, &slot))
		slot = slot_take(regions, thin_axis, slot_class);
	corner = slot;
	corner.origin[thin_axis] += slot.used;

	slot.used += thickness;
	if (slot.used <= regions->spec->capacity[thin_axis] >> (slot_class + 1))
		corner_write(regions, NOTE_OPEN_ROW, name, &slot);
	else
		corner_drop(regions, NOTE_OPEN_ROW, name);
	return corner;
}

static Corner
find_square_slot(const Regions *regions, const Tick *extent)
{
	int width_class = side_class(regions->spec->capacity[0], extent[0]);
	int height_class = side_class(regions->spec->capacity[1], extent[1]);

	if (width_class > height_class)
		return join_row(regions, 0, height_class, extent[0]);
	if (width_class < height_class)
		return join_row(regions, 1, width_class, extent[1]);

	/* A square-like item might not fit the open row of its class, and fills a quarter alone. */
	return slot_take(regions, 0, height_class);
}

static void
square_slots_place(const Spec *spec, OnlineContext *context, PackItem *item)
{
	regions_place(spec, context, item, find_square_slot);
}

/* docs/guarantees.md lists beta and c_on for each algorithm, and test_online.c checks them. */
static double
square_slots_beta(const Spec *spec)
{
	(void) spec;
	return 48.0 / 5;
}

static double
square_slots_c_on(const Spec *spec, Tick longest)
{
	(void) spec;
	(void) longest;
	return 4;
}

static double
halving_c_on(const Spec *spec, Tick longest)
{
	(void) longest;
	return rounding_loss(spec) - 1;
}

static Corner
find_cubic_slot(const Regions *regions, const Tick *extent)
{
	return slot_take(regions, 0, side_class(regions->spec->capacity[0], extent[0]));
}

static void
cubic_slots_place(const Spec *spec, OnlineContext *context, PackItem *item)
{
	regions_place(spec, context, item, find_cubic_slot);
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
bin_online(const Spec *spec)
{
	static const OnlineAlgorithm square_slots = {"square slots", square_slots_beta,
												 square_slots_c_on, square_slots_place};
	static const OnlineAlgorithm halving_boxes = {"halving boxes", rounding_loss, halving_c_on,
												  halving_place};
	static const OnlineAlgorithm cubic_slots = {"cubic slots", cubic_slots_beta, cubic_slots_c_on,
												cubic_slots_place};

	if (spec->problem->cubes)
		return &cubic_slots;
	return spec->dims == 2 ? &square_slots : &halving_boxes;
}
