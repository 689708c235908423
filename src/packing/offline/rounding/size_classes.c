/*
 * size_classes.c
 *	  Rounds large boxes up to a few sizes, so that a configuration LP has few rows.
 *
 * The papers sort the sides and cut them into classes of equal count, with as many
 * classes as the proof needs. With few classes it matters where the cuts fall. So
 * this starts with one class of all boxes, rounded up to their longest sides, and
 * repeatedly makes the split that saves the most rounding. If there are few sizes,
 * it ends with none rounded.
 */
#include "packing/offline/rounding/size_classes.h"

#include "packing/util/sort.h"

/* A split is chosen on at most this many members of a class, to bound its time. A round figure. */
#define SAMPLE 512

/* Splits off the members whose side on the axis is at most the limit. */
typedef struct Cut
{
	double saving;
	int axis;
	Tick limit;
} Cut;

/*
 * Estimates the share of a bin that a box of this size uses up. On each axis it
 * takes the mean of the side's true share and of 1/k, where the side fits k times.
 * So rounding a side up past 1/2 or 1/3 of the bin counts as costly.
 */
static double
bin_share_of(const Spec *spec, const Tick *size)
{
	Tick extent[MAX_BOX_DIMS];
	double bin_share = 1;

	spec_turn(spec, size, spec_fitting_turn(spec, size), extent);
	for (int axis = 0; axis < spec->dims; axis++)
	{
		Tick times = spec->capacity[axis] / extent[axis];

		bin_share *=
			((double) extent[axis] / (double) spec->capacity[axis] + 1 / (double) times) / 2;
	}
	return bin_share;
}

static SizeClass
class_of_members(const Pieces *pieces, Selection members)
{
	SizeClass made = {.members = members};

	memcpy(made.size, piece_extent(pieces, members.at[0]),
		   sizeof(Tick) * (size_t) pieces->spec->dims);
	for (int32_t i = 1; i < members.count; i++)
	{
		const Tick *extent = piece_extent(pieces, members.at[i]);

		host_poll_every(i);
		for (int axis = 0; axis < pieces->spec->dims; axis++)
			made.size[axis] = extent[axis] > made.size[axis] ? extent[axis] : made.size[axis];
	}
	for (int turn = 0; turn < spec_turns(pieces->spec); turn++)
		spec_turn(pieces->spec, made.size, turn, made.turned[turn]);
	made.bin_share = bin_share_of(pieces->spec, made.size);
	return made;
}

/* Tries each sampled side on this axis as the limit, and keeps the best cut in *best. */
static void
try_cuts(const Pieces *pieces, const SizeClass *whole, int axis, Cut *best)
{
	const Spec *spec = pieces->spec;
	int32_t members = whole->members.count;
	int32_t count = members < SAMPLE ? members : SAMPLE;
	SortEntry sides[SAMPLE];
	Tick size[MAX_BOX_DIMS];

	for (int32_t i = 0; i < count; i++)
	{
		int32_t piece = whole->members.at[(int64_t) i * members / count];

		sides[i] = (SortEntry){(uint64_t) piece_extent(pieces, piece)[axis], 0};
	}
	sort_entries(sides, count);
	for (int32_t i = 0; i < count && (Tick) sides[i].key < whole->size[axis]; i++)
	{
		double saving;

		for (int side = 0; side < spec->dims; side++)
			size[side] =
				side == axis || spec->problem->cubes ? (Tick) sides[i].key : whole->size[side];
		saving = (whole->bin_share - bin_share_of(spec, size)) * (i + 1) * members / count;
		if (saving > best->saving)
			*best = (Cut){saving, axis, size[axis]};
	}
}

static Cut
best_cut(const Pieces *pieces, const SizeClass *whole)
{
	Cut best = {0, 0, 0};

	host_poll();
	for (int axis = 0; axis < (pieces->spec->problem->cubes ? 1 : pieces->spec->dims); axis++)
		try_cuts(pieces, whole, axis, &best);
	return best;
}

/* Leaves the longer members in the class, and returns a class of the shorter. */
static SizeClass
split_class(const Pieces *pieces, SizeClass *whole, const Cut *cut)
{
	Selection members = whole->members;
	int32_t longer = 0;

	for (int32_t i = 0; i < members.count; i++)
	{
		int32_t piece = members.at[i];

		host_poll_every(i);
		if (piece_extent(pieces, piece)[cut->axis] > cut->limit)
		{
			members.at[i] = members.at[longer];
			members.at[longer++] = piece;
		}
	}
	*whole = class_of_members(pieces, (Selection){members.at, longer});
	return class_of_members(pieces, (Selection){members.at + longer, members.count - longer});
}

SizeClasses *
size_classes_find(const Pieces *pieces, Selection large)
{
	SizeClasses *classes = NEW_ZEROED(SizeClasses, 1);
	Cut cuts[MAX_SIZE_CLASSES];

	classes->pieces = pieces;
	if (large.count == 0)
		return classes;
	classes->at[classes->count++] = class_of_members(pieces, large);
	cuts[0] = best_cut(pieces, &classes->at[0]);
	for (; classes->count < MAX_SIZE_CLASSES; classes->count++)
	{
		int32_t best = 0;

		for (int32_t i = 1; i < classes->count; i++)
			if (cuts[i].saving > cuts[best].saving)
				best = i;
		if (cuts[best].saving <= 0)
			break;
		classes->at[classes->count] = split_class(pieces, &classes->at[best], &cuts[best]);
		cuts[best] = best_cut(pieces, &classes->at[best]);
		cuts[classes->count] = best_cut(pieces, &classes->at[classes->count]);
	}
	return classes;
}
