/*
 * reduction.c
 *	  Turns a list of items into an instance: small numbers, and item types with counts.
 *
 * Each item with a volume is read as a row of numbers: its canonical size and, under a
 * weight limit, its weight. Each column is divided by its greatest common divisor,
 * which changes no fit. The rows are then sorted by falling volume, ties by one column
 * after another, and each run of equal rows becomes an item type.
 *
 * So a search never sees the order of the list, and can treat equal items as one.
 */
#include "packing/offline/reduction.h"

#include "packing/util/sort.h"

/* Rows are read from the list whenever they are needed, since a copy would double the memory. */
typedef struct Rows
{
	const Spec *spec;
	const ItemList *items;
	const Tick *unit;
	int columns;
} Rows;

/* The row of an item, in ticks. */
static void
read_row(const Rows *rows, int32_t index, Tick *row)
{
	const PackItem *item = items_at(rows->items, index);

	spec_canonical_size(rows->spec, item->extent, row);
	row[rows->spec->dims] = item->weight;
}

static void
read_reduced_row(const Rows *rows, int32_t index, Tick *row)
{
	read_row(rows, index, row);
	for (int column = 0; column < rows->columns; column++)
		row[column] /= rows->unit[column];
}

/* Euclid's algorithm, cut short at a remainder of 1. Either number may be zero. */
static Tick
common_divisor(Tick left, Tick right)
{
	while (right > 1)
	{
		Tick rest = left % right;

		left = right;
		right = rest;
	}
	return right == 1 ? 1 : left;
}

static bool
is_flat(const Spec *spec, const Tick *size)
{
	int zeros = 0;

	for (int axis = 0; axis < spec->dims; axis++)
		zeros += size[axis] == 0;
	return spec->problem->geometric ? zeros > 0 : zeros == spec->dims;
}

/*
 * Makes a sort entry for each item with a volume, sets the flat ones aside, and finds
 * the divisors.
 */
static void
list_rows(Reduction *reduction, const Rows *rows, SortEntry *entries)
{
	int32_t first_flat = rows->items->count;

	memset(reduction->unit, 0, sizeof(Tick) * (size_t) rows->columns);
	for (int32_t index = 0; index < rows->items->count; index++)
	{
		Tick row[MAX_DIMS + 1];

		host_poll_every(index);
		read_row(rows, index, row);
		if (is_flat(rows->spec, row))
		{
			reduction->source[--first_flat] = index;
			continue;
		}
		for (int column = 0; column < rows->columns; column++)
			reduction->unit[column] = common_divisor(row[column], reduction->unit[column]);
		entries[reduction->instance.items++].index = index;
	}
}

/* Axes that can swap, or must stay equal, need one unit between them. */
static void
share_units(const Spec *spec, Tick *unit)
{
	int shared = spec->problem->cubes ? spec->dims : 0;

	if (spec->rotate)
		shared = spec->dims - (spec->upright ? 1 : 0);
	for (int axis = 1; axis < shared; axis++)
		unit[0] = common_divisor(unit[0], unit[axis]);
	for (int axis = 1; axis < shared; axis++)
		unit[axis] = unit[0];
}

/* Rounds a capacity down to whole units. No sum of items can use the remainder. */
static void
reduce_limit(Tick *limit, Tick *unit)
{
	if (*unit == 0) /* no item asks for any */
		*unit = *limit;
	*limit /= *unit;
}

static void
reduce_spec(Spec *spec, Tick *unit)
{
	share_units(spec, unit);
	for (int axis = 0; axis < spec->dims - (spec->problem->strip ? 1 : 0); axis++)
		reduce_limit(&spec->capacity[axis], &unit[axis]);
	if (spec->max_weight > 0)
		reduce_limit(&spec->max_weight, &unit[spec->dims]);
}

static void
key_by_volume(const Instance *instance, const Rows *rows, SortEntry *entries)
{
	for (int32_t i = 0; i < instance->items; i++)
	{
		Tick row[MAX_DIMS + 1];

		host_poll_every(i);
		read_reduced_row(rows, entries[i].index, row);
		entries[i].key = ~sort_key_of_double(spec_volume(&instance->spec, row));
	}
}

static void
key_by_column(const Rows *rows, SortEntry *entries, int32_t count, int column)
{
	for (int32_t i = 0; i < count; i++)
	{
		Tick row[MAX_DIMS + 1];
		const Tick *numbers = items_at(rows->items, entries[i].index)->extent;

		host_poll_every(i);
		if (rows->spec->rotate || column == rows->spec->dims)
		{
			read_row(rows, entries[i].index, row);
			numbers = row;
		}
		entries[i].key = ~(uint64_t) numbers[column];
	}
}

static void
append_item_type(Instance *instance, const Rows *rows, int32_t index, int32_t count)
{
	int dims = instance->spec.dims;
	int32_t type = instance->item_types++;
	Tick row[MAX_DIMS + 1];

	host_poll_every(type);
	read_reduced_row(rows, index, row);
	for (int axis = 0; axis < dims; axis++)
		instance->sizes[(size_t) type * (size_t) dims + (size_t) axis] = row[axis];
	if (instance->weights != NULL)
		instance->weights[type] = row[dims];
	instance->first[type + 1] = instance->first[type] + count;
}

/*
 * Sorts the entries by their keys, and each run of equal keys by the columns from this
 * one on. Appends an item type for each run of equal rows.
 */
static void
gather_item_types(Instance *instance, const Rows *rows, SortEntry *entries, int32_t count,
				  int column)
{
	sort_entries(entries, count);
	for (int32_t start = 0, end = 0; start < count; start = end)
	{
		while (end < count && entries[end].key == entries[start].key)
			end++;
		if (end - start == 1 || column == rows->columns)
		{
			append_item_type(instance, rows, entries[start].index, end - start);
			continue;
		}
		key_by_column(rows, entries + start, end - start, column);
		gather_item_types(instance, rows, entries + start, end - start, column + 1);
	}
}

static void
build_item_types(Instance *instance, const Rows *rows, SortEntry *entries)
{
	size_t size_bytes = sizeof(Tick) * (size_t) instance->spec.dims;

	instance->sizes = host_alloc(size_bytes * (size_t) instance->items);
	if (instance->spec.max_weight > 0)
		instance->weights = NEW_ARRAY(Tick, instance->items);
	instance->first = NEW_ARRAY(int32_t, instance->items + 1);
	instance->first[0] = 0;
	gather_item_types(instance, rows, entries, instance->items, 0);
	if (instance->item_types < instance->items / 2)
		instance->sizes = host_realloc(instance->sizes, size_bytes * (size_t) instance->item_types);
}

static int
compare_flats(int32_t left, int32_t right, const void *context)
{
	const Rows *rows = context;
	const Tick *left_size = items_at(rows->items, left)->extent;
	const Tick *right_size = items_at(rows->items, right)->extent;

	for (int axis = 0; axis < rows->spec->dims; axis++)
		if (left_size[axis] != right_size[axis])
			return left_size[axis] < right_size[axis] ? -1 : 1;
	return 0;
}

void
reduction_build(Reduction *reduction, const Spec *spec, const ItemList *items)
{
	Instance *instance = &reduction->instance;
	Rows rows = {spec, items, reduction->unit, spec->dims + (spec->max_weight > 0 ? 1 : 0)};
	SortEntry *entries = NEW_ARRAY(SortEntry, items->count);

	*instance = (Instance){.spec = *spec};
	reduction->source = NEW_ARRAY(int32_t, items->count);
	list_rows(reduction, &rows, entries);
	if (instance->items > 0)
	{
		reduce_spec(&instance->spec, reduction->unit);
		key_by_volume(instance, &rows, entries);
		build_item_types(instance, &rows, entries);
	}
	for (int32_t i = 0; i < instance->items; i++)
	{
		host_poll_every(i);
		reduction->source[i] = entries[i].index;
	}

	/* Under a weight limit flat items go to several bins, so their order must not be the list's. */
	if (spec->max_weight > 0)
		sort_indexes(reduction->source + instance->items, items->count - instance->items,
					 compare_flats, &rows);
	host_free(entries);
}
