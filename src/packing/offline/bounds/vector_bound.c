/*
 * vector_bound.c
 *	  A lower bound on the bins that vectors need.
 *
 * Each dimension alone is a one-dimensional problem. It gives bounds from its total
 * demand and from dual-feasible functions (see dual_feasible.h). Another comes from
 * items of which no two can share a bin.
 */
#include "packing/offline/bounds/bounds.h"
#include "packing/offline/bounds/dual_feasible.h"
#include "packing/util/sort.h"

/*
 * Step functions are tried up to USUAL_STEPS, or MAX_STEPS with few item types.
 * Each takes a pass over the item types, and can add at most 1/steps to the bound.
 * Round figures.
 */
#define USUAL_STEPS 4
#define MAX_STEPS 10
#define FEW_ITEM_TYPES 2000

/*
 * Pairs that the search for conflicts may test: so many for each item type, and a
 * fixed number more. Round figures that keep its time linear.
 */
#define TESTS_FOR_EACH_ITEM_TYPE 4
#define SPARE_TESTS 100000

/* The higher of the bound and demand / capacity, rounded up. */
static Tick
raise_to_quotient(Tick bound, __int128 demand, Tick capacity)
{
	return demand > (__int128) bound * capacity ? (Tick) ((demand - 1) / capacity) + 1 : bound;
}

static __int128
total_under(const Instance *instance, int axis, Dff dff)
{
	__int128 total = 0;

	for (int32_t item_type = 0; item_type < instance->item_types; item_type++)
	{
		host_poll_every(item_type);
		total += (__int128) dff_value(&dff, instance_size(instance, item_type)[axis]) *
				 instance_count(instance, item_type);
	}
	return total;
}

static __int128
demand_of(const Instance *instance, SortEntry entry)
{
	return (__int128) entry.key * instance_count(instance, entry.index);
}

/*
 * Martello and Toth's L2: the best bound of all threshold functions, in one sweep.
 * As the threshold rises, small sizes drop to 0 and large ones rise to the whole
 * capacity.
 */
static Tick
raise_to_thresholds(Tick bound, const Instance *instance, int axis, __int128 total)
{
	Tick capacity = instance->spec.capacity[axis];
	SortEntry *sizes = NEW_ARRAY(SortEntry, instance->item_types);
	int32_t large = instance->item_types - 1;

	for (int32_t item_type = 0; item_type < instance->item_types; item_type++)
	{
		host_poll_every(item_type);
		sizes[item_type] =
			(SortEntry){(uint64_t) instance_size(instance, item_type)[axis], item_type};
	}
	sort_entries(sizes, instance->item_types);
	for (int32_t small = 0; small < instance->item_types && 2 * (Tick) sizes[small].key <= capacity;
		 small++)
	{
		host_poll_every(small);
		for (; (Tick) (sizes[large].key + sizes[small].key) > capacity; large--)
		{
			host_poll_every(large);
			total += (__int128) capacity * instance_count(instance, sizes[large].index) -
					 demand_of(instance, sizes[large]);
		}
		bound = raise_to_quotient(bound, total, capacity);
		total -= demand_of(instance, sizes[small]);
	}
	host_free(sizes);
	return bound;
}

/*
 * Tries the functions that could raise the bound. One with k steps adds at most 1/k
 * to the total, and a threshold at most doubles it.
 */
static Tick
raise_to_functions(Tick bound, const Instance *instance, int axis, __int128 total)
{
	Tick capacity = instance->spec.capacity[axis];
	int most_steps = instance->item_types <= FEW_ITEM_TYPES ? MAX_STEPS : USUAL_STEPS;

	for (int steps = 1;
		 steps <= most_steps && total * (steps + 1) > (__int128) bound * capacity * steps; steps++)
	{
		Dff dff = dff_steps(capacity, steps);
		__int128 stepped = total_under(instance, axis, dff);

		bound = raise_to_quotient(bound, stepped, dff.scale);

		/* Thresholds help only if some size takes half a bin. */
		if (steps == 1 && stepped > 0)
			bound = raise_to_thresholds(bound, instance, axis, total);
	}
	return bound;
}

static bool
in_conflict(const Spec *spec, const Tick *size, const Tick *other)
{
	for (int axis = 0; axis < spec->dims; axis++)
		if (size[axis] + other[axis] > spec->capacity[axis])
			return true;
	return false;
}

/* The size of a set of items of which no two can share a bin, chosen greedily from the largest. */
static Tick
conflict_bound(const Instance *instance)
{
	int64_t tests = SPARE_TESTS + TESTS_FOR_EACH_ITEM_TYPE * (int64_t) instance->item_types;
	int32_t *clique = NEW_ARRAY(int32_t, instance->item_types);
	int32_t members = 0;
	Tick items = 0;

	for (int32_t item_type = 0; item_type < instance->item_types && tests > 0; item_type++)
	{
		const Tick *size = instance_size(instance, item_type);
		int32_t untested = members;

		/* Test the smallest member first, since it is the likeliest to fit with this item. */
		for (; untested > 0; untested--)
		{
			host_poll_every(--tests);
			if (!in_conflict(&instance->spec, size, instance_size(instance, clique[untested - 1])))
				break;
		}
		if (untested > 0)
			continue;
		clique[members++] = item_type;
		items += in_conflict(&instance->spec, size, size) ? instance_count(instance, item_type) : 1;
	}
	host_free(clique);
	return items;
}

Tick
vector_lower_bound(const Instance *instance)
{
	const Spec *spec = &instance->spec;
	__int128 totals[MAX_DIMS];
	Tick bound = spec->dims > 1 ? conflict_bound(instance) : 1;

	for (int axis = 0; axis < spec->dims; axis++)
	{
		totals[axis] = total_under(instance, axis, dff_identity(spec->capacity[axis]));
		bound = raise_to_quotient(bound, totals[axis], spec->capacity[axis]);
	}
	for (int axis = 0; axis < spec->dims; axis++)
		bound = raise_to_functions(bound, instance, axis, totals[axis]);
	return bound;
}
