/*
 * length_knapsack.c
 *	  The knapsack in one dimension, for all capacities at once, by dynamic programming.
 *
 * The copies of an item type are split into bundles of 1, 2, 4 and so on, from which
 * any count can be made. Bundles are taken by rising length. After each, a row of the
 * table has the highest value for every room. Later bundles are no shorter, so a row
 * need only cover the room that its bundle leaves, and one that is longer than half the
 * capacity needs no row.
 *
 * The rows are kept. So each bundle yields the best set in which it is the longest,
 * for any type of bin, and one solve gives the LP many columns.
 */
#include "packing/offline/priced_vector/length_knapsack.h"

#include <string.h>

#include "packing/offline/vector/demand.h"
#include "packing/util/sort.h"

/* A solve takes about a nanosecond for each cell. Beyond this, branch and bound is used. */
#define MAX_CELLS 1000000

static int32_t
most_copies(const Instance *instance, int32_t item_type, int32_t supply)
{
	return (int32_t) demand_copies(1, instance_size(instance, item_type), instance->spec.capacity,
								   supply);
}

/* At least the number of bundles, and in *cells of the table's cells. */
static int32_t
count_bundles(const Instance *instance, int64_t *cells)
{
	Tick capacity = instance->spec.capacity[0];
	int32_t count = 0;

	*cells = capacity + 1;
	for (int32_t item_type = 0; item_type < instance->item_types; item_type++)
		for (int32_t copies = most_copies(instance, item_type, instance_count(instance, item_type));
			 copies > 0; copies /= 2, count++)
			if (2 * instance->sizes[item_type] <= capacity)
				*cells += capacity - instance->sizes[item_type] + 1;
	return count;
}

bool
length_knapsack_applies(const Instance *instance)
{
	int64_t cells;

	if (instance->spec.dims > 1 || instance->group_count > 0 ||
		instance->spec.capacity[0] > MAX_CELLS)
		return false;
	(void) count_bundles(instance, &cells);
	return cells <= MAX_CELLS;
}

LengthKnapsack
length_knapsack_create(const Instance *instance)
{
	int64_t cells;
	int32_t bundles = count_bundles(instance, &cells);

	return (LengthKnapsack){instance, NEW_ARRAY(Bundle, bundles), 0, NEW_ARRAY(double, cells)};
}

/* Item types come by falling length, so inserting from the last moves few bundles. */
static void
list_bundles(LengthKnapsack *knapsack, const double *values, const int32_t *supply)
{
	const Instance *instance = knapsack->instance;
	Bundle *bundles = knapsack->bundles;

	knapsack->bundle_count = 0;
	for (int32_t item_type = instance->item_types - 1; item_type >= 0; item_type--)
	{
		int32_t rest =
			values[item_type] > 0 ? most_copies(instance, item_type, supply[item_type]) : 0;

		for (int32_t copies = 1; rest > 0;
			 rest -= copies, copies = 2 * copies < rest ? 2 * copies : rest)
		{
			Bundle bundle = {item_type, copies, copies * (int32_t) instance->sizes[item_type],
							 copies * values[item_type], NULL};
			int32_t at = knapsack->bundle_count++;

			for (; at > 0 && bundles[at - 1].length > bundle.length; at--)
				bundles[at] = bundles[at - 1];
			bundles[at] = bundle;
		}
	}
}

static void
fill_row(double *restrict row, const double *restrict earlier, const Bundle *bundle, int32_t cells)
{
	double value = bundle->value;
	int32_t length = bundle->length;

	memcpy(row, earlier, sizeof(double) * (size_t) length);
	for (int32_t room = length; room < cells; room++)
	{
		double with = earlier[room - length] + value;

		row[room] = with > earlier[room] ? with : earlier[room];
	}
}

void
length_knapsack_solve(LengthKnapsack *knapsack, const double *values, const int32_t *supply,
					  Budget *budget)
{
	int32_t capacity = (int32_t) knapsack->instance->spec.capacity[0];
	double *earlier = memset(knapsack->table, 0, sizeof(double) * (size_t) (capacity + 1));
	double *next = earlier + capacity + 1;

	list_bundles(knapsack, values, supply);
	for (int32_t at = 0; at < knapsack->bundle_count; at++)
	{
		Bundle *bundle = &knapsack->bundles[at];
		int32_t cells = capacity - bundle->length + 1;

		bundle->earlier = earlier;
		if (bundle->length >= cells)
			continue;
		fill_row(next, earlier, bundle, cells);
		earlier = next;
		next += cells;
	}
	budget_spend(budget, (next - knapsack->table) / 3 + 40 * (int64_t) knapsack->bundle_count);
}

static int32_t
add_bundle(SimplexEntry *entries, int32_t count, const Bundle *bundle)
{
	int32_t at = 0;

	while (at < count && entries[at].row != bundle->item_type)
		at++;
	if (at == count)
		entries[count++] = (SimplexEntry){bundle->item_type, 0};
	entries[at].amount += bundle->copies;
	return count;
}

/* A bundle is in the set if the row after it is better than the row before. */
int32_t
length_knapsack_items(const LengthKnapsack *knapsack, int32_t last, Tick capacity,
					  SimplexEntry *entries)
{
	const Bundle *bundles = knapsack->bundles;
	Tick room = capacity - bundles[last].length;
	int32_t count = add_bundle(entries, 0, &bundles[last]);

	for (int32_t at = last - 1; at >= 0 && room >= bundles[0].length; at--)
		if (bundles[at].length <= room && bundles[at + 1].earlier[room] > bundles[at].earlier[room])
		{
			count = add_bundle(entries, count, &bundles[at]);
			room -= bundles[at].length;
		}
	return count;
}
