/*
 * threshold_tally.c
 *	  The part of a tally that notices items which leave almost no room beside them.
 *
 * Take an axis and a threshold m of at most half its capacity. An item is large if
 * it leaves less than m free on that axis, and tiny if it takes less than m. A large
 * item shares its bin with tiny ones only. So let a large item count as a whole bin
 * and a tiny one as nothing, and let the others count their share of any one axis.
 * No bin then holds more than 1, and the sum over all items is a lower bound.
 *
 * On one axis, that is Fekete and Schepers' function U. Across two, it sees that a VM
 * with all of a host's memory wastes the cores that it does not use. For boxes, U is
 * applied to every side, and a weight limit is paired with the volume.
 *
 * vector_bound.c tries every threshold. A running sum needs them fixed in advance.
 * They are part of the stored format, as is the order of the sums.
 */
#include "packing/offline/bounds/threshold_tally.h"

#include <math.h>

#include "packing/offline/bounds/dual_feasible.h"
#include "packing/util/natural.h"

/* Shares are rounded down to integers, in which a bin is this. */
#define WHOLE_BIN (INT64_C(1) << 34)

/*
 * The thresholds, as parts of the capacity; 0 stands for one tick. Each adds to the
 * state that every write stores, so with more axes only the first few are used. They
 * were chosen by reasoning, not measured: small items often take a power of two.
 */
static const Tick axis_parts[] = {0, 64, 16, 32, 128, 8};
static const Tick side_parts[] = {4, 6, 10, 20};

#define AXIS_THRESHOLDS ((int) (sizeof(axis_parts) / sizeof(axis_parts[0])))
#define SIDE_THRESHOLDS ((int) (sizeof(side_parts) / sizeof(side_parts[0])))

/* Vectors get as many thresholds as fit this many sums: none beyond 6 dimensions. */
#define MAX_VECTOR_SUMS 36

/* A strip's sums are lengths, and need two words. */
#define BOX_SUM_WORDS 2

/* Every axis with every other, or a single axis with itself. */
static int
axis_pairs(int dims)
{
	return dims > 1 ? dims * (dims - 1) : 1;
}

static int
vector_thresholds(int dims)
{
	int fitting = MAX_VECTOR_SUMS / axis_pairs(dims);

	return fitting < AXIS_THRESHOLDS ? fitting : AXIS_THRESHOLDS;
}

/* The sums of one word, which come first. */
static int
pair_sums(const Spec *spec)
{
	if (spec->problem->geometric)
		return spec->max_weight > 0 ? AXIS_THRESHOLDS : 0;
	return vector_thresholds(spec->dims) * axis_pairs(spec->dims);
}

int
threshold_tally_words(const Spec *spec)
{
	return pair_sums(spec) + (spec->problem->geometric ? SIDE_THRESHOLDS * BOX_SUM_WORDS : 0);
}

static Tick
threshold_of(Tick capacity, Tick parts)
{
	return parts > 0 && capacity > parts ? capacity / parts : 1;
}

/* Rounds down. The factor outweighs the error of the at most 30 operations behind a share. */
static uint64_t
round_share(double share)
{
	return (uint64_t) (fmin(share, 1) * ((double) WHOLE_BIN * (1 - 0x1p-46)));
}

/* Adds to "thresholds" sums, for an item of this size on one axis and this share of another. */
static void
count_pair(uint64_t *sums, int thresholds, Tick size, Tick capacity, uint64_t share, int sign)
{
	for (int level = 0; level < thresholds; level++)
	{
		Tick least = threshold_of(capacity, axis_parts[level]);
		uint64_t value = size > capacity - least ? WHOLE_BIN : size < least ? 0 : share;

		sums[level] += (uint64_t) sign * value;
	}
}

static void
count_vector(const Spec *spec, uint64_t *sums, const Tick *size, int sign)
{
	int thresholds = vector_thresholds(spec->dims);

	for (int measured = 0; measured < spec->dims && thresholds > 0; measured++)
	{
		uint64_t share = round_share((double) size[measured] / (double) spec->capacity[measured]);

		for (int axis = 0; axis < spec->dims; axis++)
			if (axis != measured || spec->dims == 1)
			{
				count_pair(sums, thresholds, size[axis], spec->capacity[axis], share, sign);
				sums += thresholds;
			}
	}
}

/* The product of the sides' values under U, times the length in a strip. */
static DoubleWord
box_value(const Spec *spec, const Tick *extent, Tick parts)
{
	int bounded = spec->dims - (spec->problem->strip ? 1 : 0);
	double share = 1;

	for (int axis = 0; axis < bounded; axis++)
	{
		Dff dff = dff_threshold(spec->capacity[axis], threshold_of(spec->capacity[axis], parts));

		share *= (double) dff_value(&dff, extent[axis]) / (double) dff.scale;
	}
	return (DoubleWord) round_share(share) *
		   (uint64_t) (spec->problem->strip ? extent[bounded] : 1);
}

/* Each sum takes the box in the turn that adds least to it. */
static void
count_box(const Spec *spec, uint64_t *sums, const Tick *size, int sign)
{
	DoubleWord least[SIDE_THRESHOLDS] = {0};
	bool first = true;

	for (int turn = 0; turn < spec_turns(spec); turn++)
	{
		Tick extent[MAX_BOX_DIMS];

		if (!spec_turn_fits(spec, size, turn, extent))
			continue;
		for (int level = 0; level < SIDE_THRESHOLDS; level++)
			if (first || least[level] > 0)
			{
				DoubleWord value = box_value(spec, extent, side_parts[level]);

				least[level] = first || value < least[level] ? value : least[level];
			}
		first = false;
	}
	for (int level = 0; level < SIDE_THRESHOLDS; level++, sums += BOX_SUM_WORDS)
		natural_add(sums, (uint64_t[]){(uint64_t) least[level], (uint64_t) (least[level] >> 64)},
					BOX_SUM_WORDS, sign);
}

void
threshold_tally_count(const Spec *spec, uint64_t *sums, const Tick *size, Tick weight, int sign)
{
	if (!spec->problem->geometric)
	{
		count_vector(spec, sums, size, sign);
		return;
	}
	if (spec->max_weight > 0)
		count_pair(sums, AXIS_THRESHOLDS, weight, spec->max_weight,
				   round_share(spec_volume(spec, size)), sign);
	count_box(spec, sums + pair_sums(spec), size, sign);
}

Tick
threshold_tally_bound(const Spec *spec, const uint64_t *sums)
{
	int pairs = pair_sums(spec);
	int words = threshold_tally_words(spec);
	DoubleWord most = 0;

	for (int word = 0; word < words; word += word < pairs ? 1 : BOX_SUM_WORDS)
	{
		DoubleWord sum = sums[word] | (word < pairs ? 0 : (DoubleWord) sums[word + 1] << 64);

		most = sum > most ? sum : most;
	}
	most = most / WHOLE_BIN + (most % WHOLE_BIN != 0);
	return most < MAX_STRIP_LENGTH ? (Tick) most : MAX_STRIP_LENGTH;
}
