/*
 * harmonic.c
 *	  Caprara's harmonic decreasing height, which gathers boxes into layers.
 *
 * A box's last side is its height, and the others are the sides of its base. A side
 * of the base has class q if it fits the bin's side q times, and is short if it
 * fits k times or more. Its harmonic size is 1/q, or if it is short, k/(k - 2)
 * times its share of the bin's side. A base's harmonic size is the product over its
 * sides.
 *
 * Boxes that have the same classes on all axes fill layers together, by falling
 * height. The axes that are not short cut the layer's floor into a grid, and each
 * cell takes one box, or shelves of boxes along the short axes.
 *
 * Every layer but the last of its classes gets a harmonic size of 1 or more, while
 * no cross-section of any packing holds more than T(k)^(d-1), where T(k) falls
 * toward 1.69103. That gives the scheme's ratio; docs/algorithms.md has the
 * argument.
 */
#include "packing/offline/rounding/harmonic.h"

#include "packing/offline/rounding/pieces.h"
#include "packing/util/sort.h"

/* The least k. It must exceed 2, and at 6 a short side is overstated by half. */
#define FEWEST_CLASSES 6

/* Exceeds the rounding error in a sum of MAX_ITEMS terms, so a full cell cannot overflow. */
#define SAFETY (1 + 1e-6)

typedef struct Harmonic
{
	Pieces pieces;
	int last;			/* the axis of height */
	Tick classes;		/* k */
	double stretch;		/* k/(k - 2), with the safety factor */
	Budget poll_budget; /* no limit; it only times the checks for a cancel */

	/* The classes of the boxes that are being placed, and their layer. */
	Tick current_classes[MAX_BOX_DIMS];
	int32_t layer;
} Harmonic;

/*
 * Chooses k. Short sides waste about 2/k of the volume on each axis, and each of
 * the k^(d-1) combinations of classes wastes about half a layer. This k balances
 * the two.
 */
static Tick
count_classes(const Pieces *pieces)
{
	const Spec *spec = pieces->spec;
	double tallest = (double) pieces_longest(pieces, spec->dims - 1);
	double layers = 0;

	for (int32_t piece = 0; piece < pieces->count; piece++)
	{
		const Tick *extent = piece_extent(pieces, piece);
		double share = (double) extent[spec->dims - 1] / tallest;

		host_poll_every(piece);
		for (int axis = 0; axis < spec->dims - 1; axis++)
			share *= (double) extent[axis] / (double) spec->capacity[axis];
		layers += share;
	}
	for (Tick classes = FEWEST_CLASSES;; classes++)
	{
		double power = 1;

		for (int axis = 0; axis < spec->dims; axis++)
			power *= (double) classes;
		if (power >= 4 * layers)
			return classes;
	}
}

static Tick
class_of(const Harmonic *harmonic, const Tick *extent, int axis)
{
	Tick times = harmonic->pieces.spec->capacity[axis] / extent[axis];

	return times < harmonic->classes ? times : harmonic->classes;
}

static double
short_side_size(const Harmonic *harmonic, const Tick *extent, int axis)
{
	return harmonic->stretch * (double) extent[axis] /
		   (double) harmonic->pieces.spec->capacity[axis];
}

/* The turn in which the box adds least to the height of all layers. */
static int
smallest_turn(const Harmonic *harmonic, const Tick *size)
{
	const Spec *spec = harmonic->pieces.spec;
	double least = 0;
	int best = -1;

	for (int turn = 0; turn < spec_turns(spec); turn++)
	{
		Tick extent[MAX_BOX_DIMS];
		double harmonic_size;

		if (!spec_turn_fits(spec, size, turn, extent))
			continue;
		harmonic_size = (double) extent[harmonic->last];
		for (int axis = 0; axis < harmonic->last; axis++)
		{
			Tick times = class_of(harmonic, extent, axis);

			harmonic_size *= times < harmonic->classes ? 1 / (double) times
													   : short_side_size(harmonic, extent, axis);
		}
		if (best < 0 || harmonic_size < least)
		{
			best = turn;
			least = harmonic_size;
		}
	}
	return best;
}

/* By class on each axis of the floor, and then by falling height. */
static Selection
sort_by_class(const Harmonic *harmonic)
{
	Selection all = selection_of_all(&harmonic->pieces);
	SortEntry *entries;

	selection_sort(all, &harmonic->pieces, harmonic->last);
	entries = NEW_ARRAY(SortEntry, all.count);
	for (int axis = 0; axis < harmonic->last; axis++)
	{
		for (int32_t i = 0; i < all.count; i++)
		{
			const Tick *extent = piece_extent(&harmonic->pieces, all.at[i]);

			host_poll_every(i);
			entries[i] = (SortEntry){(uint64_t) class_of(harmonic, extent, axis), all.at[i]};
		}
		sort_entries(entries, all.count);
		for (int32_t i = 0; i < all.count; i++)
			all.at[i] = entries[i].index;
	}
	host_free(entries);
	return all;
}

/*
 * Takes a unit off the front of "rest": the fewest boxes whose harmonic sizes,
 * counting only short sides on the axes before "below", add up to 1.
 */
static Selection
take_unit(Harmonic *harmonic, Selection *rest, int below)
{
	Selection unit = {rest->at, 0};
	double total = 0;

	while (unit.count < rest->count && total < 1)
	{
		const Tick *extent = piece_extent(&harmonic->pieces, unit.at[unit.count++]);
		double harmonic_size = 1;

		budget_spend(&harmonic->poll_budget, 100);
		for (int axis = 0; axis < below; axis++)
			if (harmonic->current_classes[axis] == harmonic->classes)
				harmonic_size *= short_side_size(harmonic, extent, axis);
		total += harmonic_size;
	}
	rest->at += unit.count;
	rest->count -= unit.count;
	return unit;
}

/*
 * Places a unit in one cell, in shelves along this axis, and fills each shelf
 * likewise along the lower axes.
 *
 * It fits because no shelf is thicker than any box of the one before, which is a
 * unit. So all shelves but the first take (k - 2)/k of the axis for the unit
 * without its last box, and 1/k for that box. The first takes another 1/k.
 */
static void
shelve_unit(Harmonic *harmonic, Selection unit, int axis, Tick *origin)
{
	while (axis >= 0 && harmonic->current_classes[axis] < harmonic->classes)
		axis--;
	if (axis < 0)
	{
		piece_place(&harmonic->pieces, unit.at[0], harmonic->layer, origin);
		return;
	}
	if (unit.count > 1)
		selection_sort(unit, &harmonic->pieces, axis);
	while (unit.count > 0)
	{
		Tick thickness = piece_extent(&harmonic->pieces, unit.at[0])[axis];

		shelve_unit(harmonic, take_unit(harmonic, &unit, axis), axis - 1, origin);
		origin[axis] += thickness;
	}
	origin[axis] = 0;
}

/* The axes that are not short cut the floor into a grid. Moves to its next cell, if any. */
static bool
next_cell(const Harmonic *harmonic, Tick *cell, Tick *origin)
{
	for (int axis = 0; axis < harmonic->last; axis++)
	{
		Tick times = harmonic->current_classes[axis];

		if (times == harmonic->classes)
			continue;
		cell[axis] = (cell[axis] + 1) % times;
		origin[axis] = cell[axis] * (harmonic->pieces.spec->capacity[axis] / times);
		if (cell[axis] > 0)
			return true;
	}
	return false;
}

static void
fill_layer(Harmonic *harmonic, Selection *alike)
{
	Tick cell[MAX_BOX_DIMS] = {0};
	Tick origin[MAX_BOX_DIMS] = {0};

	do
		shelve_unit(harmonic, take_unit(harmonic, alike, harmonic->last), harmonic->last - 1,
					origin);
	while (alike->count > 0 && next_cell(harmonic, cell, origin));
}

/* Takes the boxes that share the first one's classes off the front. */
static Selection
take_same_classes(Harmonic *harmonic, Selection *rest)
{
	Selection alike = {rest->at, 0};

	for (int axis = 0; axis < harmonic->last; axis++)
		harmonic->current_classes[axis] =
			class_of(harmonic, piece_extent(&harmonic->pieces, rest->at[0]), axis);
	for (; rest->count > 0; rest->at++, rest->count--, alike.count++)
	{
		const Tick *extent = piece_extent(&harmonic->pieces, rest->at[0]);

		host_poll_every(alike.count);
		for (int axis = 0; axis < harmonic->last; axis++)
			if (class_of(harmonic, extent, axis) != harmonic->current_classes[axis])
				return alike;
	}
	return alike;
}

HarmonicLayers
harmonic_layers(const Instance *instance, Layout *layout)
{
	Harmonic harmonic = {.pieces = pieces_of_instance(instance, layout),
						 .last = instance->spec.dims - 1};
	const Pieces *pieces = &harmonic.pieces;
	Tick *heights = NEW_ARRAY(Tick, pieces->count);
	Selection rest;

	harmonic.classes = count_classes(pieces);
	harmonic.stretch = SAFETY * (double) harmonic.classes / (double) (harmonic.classes - 2);
	for (int32_t piece = 0; instance->spec.rotate && piece < pieces->count; piece++)
	{
		host_poll_every(piece);
		piece_turn(pieces, piece, smallest_turn(&harmonic, piece_extent(pieces, piece)));
	}
	for (rest = sort_by_class(&harmonic); rest.count > 0;)
		for (Selection alike = take_same_classes(&harmonic, &rest); alike.count > 0;
			 harmonic.layer++)
		{
			heights[harmonic.layer] = piece_extent(pieces, alike.at[0])[harmonic.last];
			fill_layer(&harmonic, &alike);
		}
	host_free(pieces->extents);
	return (HarmonicLayers){harmonic.layer, heights};
}
