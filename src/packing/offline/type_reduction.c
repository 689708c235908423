/*
 * type_reduction.c
 *	  Reduces a catalogue to the types that an instance can use, in the instance's units.
 *
 * A type is dominated, and dropped, if another costs no more, holds at least as much in
 * every respect, and cannot run out. Most of a cloud's price list goes that way.
 */
#include "packing/offline/type_reduction.h"

#include "packing/util/sort.h"

/* A type is compared with this many cheaper ones, the dearest. That keeps the time linear. */
#define RIVALS 256

static bool
dominates(int dims, const BinType *one, const BinType *other)
{
	for (int axis = 0; axis < dims; axis++)
		if (one->capacity[axis] < other->capacity[axis])
			return false;
	return one->count == MAX_ITEMS &&
		   (one->max_weight == 0 ||
			(other->max_weight > 0 && one->max_weight >= other->max_weight));
}

/* By rising price, and then the larger first, so that a type comes before those it dominates. */
static int
compare_types(int32_t left, int32_t right, const void *context)
{
	const Spec *spec = context;
	BinType one = catalogue_type(spec, left);
	BinType other = catalogue_type(spec, right);

	if (one.price != other.price)
		return one.price < other.price ? -1 : 1;
	for (int axis = 0; axis < spec->dims; axis++)
		if (one.capacity[axis] != other.capacity[axis])
			return one.capacity[axis] > other.capacity[axis] ? -1 : 1;
	return 0;
}

/* A stock with a bin for every item cannot run out. */
static BinType
reduce_type(const Reduction *reduction, BinType type, Tick *capacity)
{
	int dims = reduction->instance.spec.dims;

	for (int axis = 0; axis < dims; axis++)
		capacity[axis] = type.capacity[axis] / reduction->unit[axis];
	type.capacity = capacity;
	if (type.max_weight > 0)
		type.max_weight /= reduction->unit[dims];
	if (type.count >= reduction->instance.items)
		type.count = MAX_ITEMS;
	return type;
}

int32_t *
reduction_add_types(Reduction *reduction, const Spec *spec)
{
	int32_t size = catalogue_size(spec);
	int32_t *numbers = NEW_ARRAY(int32_t, size);
	BinType *types = NEW_ARRAY(BinType, size);
	Tick *capacities = NEW_ARRAY(Tick, size * spec->dims);
	int32_t kept = 0;

	for (int32_t type = 0; type < size; type++)
		numbers[type] = type;
	sort_indexes(numbers, size, compare_types, spec);
	for (int32_t at = 0; at < size; at++)
	{
		BinType type = reduce_type(reduction, catalogue_type(spec, numbers[at]),
								   capacities + (ptrdiff_t) kept * spec->dims);
		bool useful = type.count > 0;

		host_poll_every(at);
		for (int32_t rival = kept - 1; useful && rival >= 0 && rival >= kept - RIVALS; rival--)
			useful = !dominates(spec->dims, &types[rival], &type);
		if (useful)
		{
			numbers[kept] = numbers[at];
			types[kept++] = type;
		}
	}
	reduction->instance.spec.types = types;
	reduction->instance.spec.type_count = kept;
	reduction->instance.spec.max_bins = 0;
	return numbers;
}
