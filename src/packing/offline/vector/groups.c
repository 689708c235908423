/*
 * groups.c
 *	  Cuts the items at their median, again and again, across the widest dimension.
 */
#include "packing/offline/vector/groups.h"

#include "packing/offline/vector/demand.h"
#include "packing/offline/vector/partial.h"
#include "packing/util/sort.h"

typedef struct Grouping
{
	const Instance *instance;
	Groups *groups;
	int32_t *type_of;
	SortEntry *entries; /* the items to group */
} Grouping;

static bool
is_large(const Spec *spec, const Tick *size, double small_share)
{
	for (int axis = 0; axis < spec->dims; axis++)
		if ((double) size[axis] > small_share * (double) spec->capacity[axis])
			return true;
	return false;
}

/* Returns the number of their types. */
static int32_t
list_items(Grouping *grouping, const Layout *layout, double small_share)
{
	const Instance *instance = grouping->instance;
	int32_t *count = &grouping->groups->rounded.items;
	int32_t types = 0;

	for (int32_t type = 0; type < instance->item_types; type++)
	{
		int32_t before = *count;

		host_poll_every(type);
		if (!is_large(&instance->spec, instance_size(instance, type), small_share))
			continue;
		for (int32_t item = instance->first[type]; item < instance->first[type + 1]; item++)
		{
			host_poll_every(item);
			if (layout->bin[item] == NO_BIN)
				grouping->entries[(*count)++].index = item;
		}
		types += *count > before;
	}
	return types;
}

static const Tick *
size_at(const Grouping *grouping, int32_t place)
{
	return instance_size(grouping->instance, grouping->type_of[grouping->entries[place].index]);
}

static Groups
empty_groups(const Spec *spec, int32_t most_groups)
{
	return (Groups){.rounded = {.spec = *spec,
								.sizes = NEW_ARRAY(Tick, most_groups * spec->dims),
								.first = NEW_ZEROED(int32_t, most_groups + 1)},
					.left = NEW_ARRAY(int32_t, most_groups)};
}

static void
add_group(Groups *groups, const Tick *size, int32_t end)
{
	Instance *rounded = &groups->rounded;
	int dims = rounded->spec.dims;

	demand_copy(dims, rounded->sizes + (ptrdiff_t) rounded->item_types * dims, size);
	groups->left[rounded->item_types] = end - rounded->first[rounded->item_types];
	rounded->first[++rounded->item_types] = end;
}

/* Finds the greatest demands, and returns the axis on which they spread most, or -1 if on none. */
static int
measure_spread(const Grouping *grouping, int32_t start, int32_t end, Tick *high)
{
	const Spec *spec = &grouping->instance->spec;
	Tick low[MAX_DIMS];
	double most = 0;
	int widest = -1;

	demand_copy(spec->dims, low, size_at(grouping, start));
	demand_copy(spec->dims, high, low);
	for (int32_t place = start + 1; place < end; place++)
	{
		const Tick *size = size_at(grouping, place);

		host_poll_every(place);
		for (int axis = 0; axis < spec->dims; axis++)
		{
			low[axis] = size[axis] < low[axis] ? size[axis] : low[axis];
			high[axis] = size[axis] > high[axis] ? size[axis] : high[axis];
		}
	}
	for (int axis = 0; axis < spec->dims; axis++)
	{
		double spread = (double) (high[axis] - low[axis]) / (double) spec->capacity[axis];

		widest = spread > most ? axis : widest;
		most = spread > most ? spread : most;
	}
	return widest;
}

static void
cut_into_groups(Grouping *grouping, int32_t start, int32_t end, int32_t groups)
{
	Tick high[MAX_DIMS];
	int axis = measure_spread(grouping, start, end, high);
	int32_t middle = start + (int32_t) ((int64_t) (end - start) * (groups / 2) / groups);

	if (axis < 0 || middle == start)
	{
		add_group(grouping->groups, high, end);
		return;
	}
	for (int32_t place = start; place < end; place++)
	{
		host_poll_every(place);
		grouping->entries[place].key = ~(uint64_t) size_at(grouping, place)[axis];
	}
	sort_entries(grouping->entries + start, end - start);
	cut_into_groups(grouping, start, middle, groups / 2);
	cut_into_groups(grouping, middle, end, groups - groups / 2);
}

static void
group_by_type(Grouping *grouping)
{
	int32_t count = grouping->groups->rounded.items;

	for (int32_t place = 0; place < count; place++)
	{
		host_poll_every(place);
		if (place + 1 == count || size_at(grouping, place + 1) != size_at(grouping, place))
			add_group(grouping->groups, size_at(grouping, place), place + 1);
	}
}

Groups
groups_create(const Instance *instance, const Layout *layout, double small_share,
			  int32_t most_groups)
{
	Groups groups = empty_groups(&instance->spec, most_groups);
	Grouping grouping = {instance, &groups, instance_item_types(instance),
						 NEW_ARRAY(SortEntry, instance->items)};

	groups.exact = list_items(&grouping, layout, small_share) <= most_groups;
	if (groups.exact)
		group_by_type(&grouping);
	else
		cut_into_groups(&grouping, 0, groups.rounded.items, most_groups);

	/* The types have done their job, so their array serves again. */
	groups.member = grouping.type_of;
	for (int32_t place = 0; place < groups.rounded.items; place++)
	{
		host_poll_every(place);
		groups.member[place] = grouping.entries[place].index;
	}
	host_free(grouping.entries);
	return groups;
}

Groups
groups_rest(const Groups *groups)
{
	const Instance *rounded = &groups->rounded;
	Groups rest = empty_groups(&rounded->spec, rounded->item_types);
	int32_t *items = &rest.rounded.items;

	for (int32_t group = 0; group < rounded->item_types; group++)
		if (groups->left[group] > 0)
			add_group(&rest, instance_size(rounded, group), *items += groups->left[group]);
	rest.member = NEW_ARRAY(int32_t, *items);
	for (int32_t group = 0, place = 0; group < rounded->item_types; place += groups->left[group++])
		memcpy(rest.member + place,
			   groups->member + rounded->first[group + 1] - groups->left[group],
			   sizeof(int32_t) * (size_t) groups->left[group]);
	return rest;
}
