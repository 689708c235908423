/*
 * knapsack_table.c
 *	  Solves a knapsack whose capacities are small numbers, by dynamic programming.
 *
 * Where a bin holds many items of nearly equal density, as hosts hold VMs, branch and
 * bound misses configurations, and cannot prove that none is better. But such capacities
 * are small in the instance's units. So a table can have the highest
 * value for every vector of room. The copies of an item type enter it in bundles of 1, 2,
 * 4 and so on, from which any count can be made.
 */
#include "packing/offline/vector/knapsack_table.h"

#include "packing/offline/vector/demand.h"

/* The table takes 2 MB at most, and filling it about 10 ms. Round figures. */
#define MAX_CELLS 262144
#define MAX_STEPS 10000000

/* It may take this many steps for each unit of work that branch and bound could. A round figure. */
#define STEPS_FOR_WORK 32

typedef struct Table
{
	int dims;
	const Tick *capacity;
	int64_t strides[MAX_DIMS];
	int64_t *values;
} Table;

static int64_t
offset_of(const Table *table, const Tick *room)
{
	int64_t offset = 0;

	for (int axis = 0; axis < table->dims; axis++)
		offset += room[axis] * table->strides[axis];
	return offset;
}

/* Visits the rooms that hold the bundle, the larger first, from this axis on. */
static void
add_bundle(const Table *table, int axis, int64_t *cell, const Tick *size, int64_t back,
		   int64_t value)
{
	for (Tick room = table->capacity[axis]; room >= size[axis]; room--)
		if (axis + 1 < table->dims)
			add_bundle(table, axis + 1, cell + room * table->strides[axis], size, back, value);
		else if (cell[room - back] + value > cell[room])
			cell[room] = cell[room - back] + value;
}

static void
add_copies(const Table *table, const Tick *size, Tick copies, int64_t value)
{
	Tick bundle[MAX_DIMS] = {0};

	demand_add(table->dims, bundle, size, copies);
	add_bundle(table, 0, table->values, bundle, offset_of(table, bundle), copies * value);
}

static Tick
useful_copies(const Knapsack *knapsack, int32_t item_type)
{
	const Spec *spec = &knapsack->instance->spec;

	return demand_copies(spec->dims, instance_size(knapsack->instance, item_type), spec->capacity,
						 knapsack->values[item_type] > 0 ? knapsack->supply[item_type] : 0);
}

/* Sets the strides. Returns the number of cells, or 0 if they are too many. */
static int64_t
lay_out(Table *table, const Spec *spec)
{
	int64_t cells = 1;

	*table = (Table){.dims = spec->dims, .capacity = spec->capacity};
	for (int axis = spec->dims - 1; axis >= 0; axis--)
	{
		table->strides[axis] = cells;
		if (spec->capacity[axis] >= MAX_CELLS / cells)
			return 0;
		cells *= spec->capacity[axis] + 1;
	}
	return cells;
}

bool
knapsack_table_pays(const Knapsack *knapsack)
{
	const Instance *instance = knapsack->instance;
	Table table;
	int64_t cells = lay_out(&table, &instance->spec);
	int64_t steps = 0;

	if (cells == 0 || instance->spec.dims == 1 || instance->group_count > 0)
		return false;
	for (int32_t item_type = 0; item_type < instance->item_types; item_type++)
		for (Tick copies = useful_copies(knapsack, item_type); copies > 0; copies /= 2)
			steps += cells;
	return steps <= MAX_STEPS &&
		   steps <= STEPS_FOR_WORK * knapsack->work_limit * instance->item_types;
}

/* The item type that does best in this room, going by the table, or -1 if none is left that fits.
 */
static int32_t
best_next(const Table *table, const Knapsack *knapsack, const int32_t *counts, const Tick *room)
{
	int32_t best = -1;
	int64_t highest = 0;

	for (int32_t item_type = 0; item_type < knapsack->instance->item_types; item_type++)
	{
		const Tick *size = instance_size(knapsack->instance, item_type);
		int64_t value = knapsack->values[item_type];

		if (value == 0 || counts[item_type] >= knapsack->supply[item_type] ||
			!demand_fits(table->dims, size, room))
			continue;
		value += table->values[offset_of(table, room) - offset_of(table, size)];
		best = value > highest ? item_type : best;
		highest = value > highest ? value : highest;
	}
	return best;
}

/* The table does not know which copies are used up, so a scarce supply can spoil the result. */
static void
report_around(const Table *table, const Knapsack *knapsack, int32_t first, Budget *budget)
{
	const Instance *instance = knapsack->instance;
	int32_t *counts = NEW_ZEROED(int32_t, instance->item_types);
	Tick room[MAX_DIMS];
	int64_t value = 0;

	demand_copy(table->dims, room, table->capacity);
	for (int32_t next = first; next >= 0; next = best_next(table, knapsack, counts, room))
	{
		counts[next]++;
		value += knapsack->values[next];
		demand_add(table->dims, room, instance_size(instance, next), -1);
		budget_spend(budget, 3 * (int64_t) instance->item_types * table->dims);
	}
	if (value > knapsack->threshold)
		knapsack->report(counts, knapsack->context);
	host_free(counts);
}

int64_t
knapsack_table_solve(const Knapsack *knapsack, Budget *budget)
{
	const Instance *instance = knapsack->instance;
	Table table;
	int64_t cells = lay_out(&table, &instance->spec);
	int64_t optimum;

	table.values = NEW_ZEROED(int64_t, cells);
	for (int32_t item_type = 0; item_type < instance->item_types; item_type++)
		for (Tick rest = useful_copies(knapsack, item_type), copies = 1; rest > 0;
			 rest -= copies, copies = 2 * copies < rest ? 2 * copies : rest)
		{
			add_copies(&table, instance_size(instance, item_type), copies,
					   knapsack->values[item_type]);
			budget_spend(budget, cells / 3);
		}
	optimum = table.values[cells - 1];
	for (int32_t item_type = 0; item_type < instance->item_types && optimum > knapsack->threshold;
		 item_type++)
		if (useful_copies(knapsack, item_type) > 0)
			report_around(&table, knapsack, item_type, budget);
	host_free(table.values);
	return tick_max(optimum, knapsack->threshold);
}
