/*
 * vector_bound.c
 *	  A lower bound on the bins that vectors need.
 *
 * Each dimension alone is a one-dimensional problem. It gives bounds from its total
 * demand and from dual-feasible functions (see dual_feasible.h). One of those also
 * works across two dimensions. Another bound comes from items of which no two can
 * share a bin. Items that fit beside no other are counted first, and left out of all
 * this.
 */
#include "packing/offline/bounds/bounds.h"

#include <string.h>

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

/* Thresholds on each axis are paired with this many others, which keeps the time linear. */
#define MEASURED_AXES 3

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

static SortEntry *
sort_along(const Instance *instance, int axis)
{
	SortEntry *sizes = NEW_ARRAY(SortEntry, instance->item_types);

	for (int32_t item_type = 0; item_type < instance->item_types; item_type++)
	{
		host_poll_every(item_type);
		sizes[item_type] =
			(SortEntry){(uint64_t) instance_size(instance, item_type)[axis], item_type};
	}
	sort_entries(sizes, instance->item_types);
	return sizes;
}

static __int128
demand_of(const Instance *instance, SortEntry entry, int axis)
{
	return (__int128) instance_size(instance, entry.index)[axis] *
		   instance_count(instance, entry.index);
}

/*
 * Martello and Toth's L2: the best bound of all threshold functions, in one sweep.
 *
 * "sizes" are sorted along an axis of this capacity. As the threshold rises, items
 * below it drop to 0, and those that leave less than it free rise to a whole bin. The
 * others count their demand on the axis "measured", whose sum over all is "total".
 * That may be another axis; threshold_tally.c says why.
 */
static Tick
sweep_thresholds(Tick bound, const Instance *instance, const SortEntry *sizes, Tick capacity,
				 int measured, __int128 total)
{
	Tick whole = instance->spec.capacity[measured];
	int32_t large = instance->item_types - 1;

	for (int32_t small = 0; small < instance->item_types && 2 * (Tick) sizes[small].key <= capacity;
		 small++)
	{
		host_poll_every(small);
		for (; (Tick) (sizes[large].key + sizes[small].key) > capacity; large--)
		{
			host_poll_every(large);
			total += (__int128) whole * instance_count(instance, sizes[large].index) -
					 demand_of(instance, sizes[large], measured);
		}
		bound = raise_to_quotient(bound, total, whole);
		total -= demand_of(instance, sizes[small], measured);
	}
	return bound;
}

/* Whether fewer than MEASURED_AXES axes come before this one, by falling load. */
static bool
is_among_fullest(const Spec *spec, const __int128 *totals, int axis)
{
	double load = (double) totals[axis] / (double) spec->capacity[axis];
	int fuller = 0;

	for (int other = 0; other < spec->dims; other++)
	{
		double other_load = (double) totals[other] / (double) spec->capacity[other];

		fuller += other_load > load || (other_load == load && other < axis);
	}
	return fuller < MEASURED_AXES;
}

/* Thresholds on this axis add at most a bin for each item that takes over half of it. */
static Tick
raise_to_thresholds(Tick bound, const Instance *instance, int axis, const __int128 *totals)
{
	const Spec *spec = &instance->spec;
	SortEntry *sizes = NULL;
	Tick large = 0;

	for (int32_t item_type = 0; item_type < instance->item_types; item_type++)
	{
		host_poll_every(item_type);
		if (2 * instance_size(instance, item_type)[axis] > spec->capacity[axis])
			large += instance_count(instance, item_type);
	}
	for (int measured = 0; measured < spec->dims && large > 0; measured++)
	{
		if (totals[measured] <= (__int128) (bound - large) * spec->capacity[measured] ||
			(measured != axis && !is_among_fullest(spec, totals, measured)))
			continue;
		if (sizes == NULL)
			sizes = sort_along(instance, axis);
		bound = sweep_thresholds(bound, instance, sizes, spec->capacity[axis], measured,
								 totals[measured]);
	}
	host_free(sizes);
	return bound;
}

/* Tries the step functions that could raise the bound. One with k steps adds at most 1/k. */
static Tick
raise_to_steps(Tick bound, const Instance *instance, int axis, __int128 total)
{
	Tick capacity = instance->spec.capacity[axis];
	int most_steps = instance->item_types <= FEW_ITEM_TYPES ? MAX_STEPS : USUAL_STEPS;

	for (int steps = 1;
		 steps <= most_steps && total * (steps + 1) > (__int128) bound * capacity * steps; steps++)
	{
		Dff dff = dff_steps(capacity, steps);

		bound = raise_to_quotient(bound, total_under(instance, axis, dff), dff.scale);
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

static Tick
best_bound(const Instance *instance)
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
	{
		bound = raise_to_steps(bound, instance, axis, totals[axis]);
		bound = raise_to_thresholds(bound, instance, axis, totals);
	}
	return bound;
}

/* The least demand on each axis. An item that conflicts with that has a bin to itself. */
static void
find_least_demands(const Instance *instance, Tick *least)
{
	memcpy(least, instance->spec.capacity, sizeof(Tick) * (size_t) instance->spec.dims);
	for (int32_t item_type = 0; item_type < instance->item_types; item_type++)
	{
		const Tick *size = instance_size(instance, item_type);

		host_poll_every(item_type);
		for (int axis = 0; axis < instance->spec.dims; axis++)
			least[axis] = size[axis] < least[axis] ? size[axis] : least[axis];
	}
}

/* The items that do not conflict with "least", of which there are so many item types. */
static Instance
items_with_partners(const Instance *instance, const Tick *least, int32_t item_types)
{
	size_t dims = (size_t) instance->spec.dims;
	Instance rest = {.spec = instance->spec,
					 .sizes = NEW_ARRAY(Tick, dims * (size_t) item_types),
					 .first = NEW_ZEROED(int32_t, item_types + 1)};

	for (int32_t item_type = 0; item_type < instance->item_types; item_type++)
	{
		const Tick *size = instance_size(instance, item_type);

		host_poll_every(item_type);
		if (in_conflict(&instance->spec, size, least))
			continue;
		memcpy(rest.sizes + dims * (size_t) rest.item_types, size, sizeof(Tick) * dims);
		rest.items += instance_count(instance, item_type);
		rest.first[++rest.item_types] = rest.items;
	}
	return rest;
}

Tick
vector_lower_bound(const Instance *instance)
{
	Tick least[MAX_DIMS];
	int32_t item_types = 0;
	Instance rest;
	Tick bound;

	find_least_demands(instance, least);
	for (int32_t item_type = 0; item_type < instance->item_types; item_type++)
	{
		host_poll_every(item_type);
		item_types += !in_conflict(&instance->spec, instance_size(instance, item_type), least);
	}
	if (item_types == 0)
		return instance->items;
	if (item_types == instance->item_types)
		return best_bound(instance);
	rest = items_with_partners(instance, least, item_types);
	bound = instance->items - rest.items + best_bound(&rest);
	host_free(rest.sizes);
	host_free(rest.first);
	return bound;
}
