/*
 * test_check.c
 *	  The check of placements, against a comparison of every pair.
 */
#include <string.h>

#include "harness.h"
#include "packing/model/check.h"
#include "packing/problems/problems.h"
#include "packing/util/work.h"

typedef struct Findings
{
	int counts[FAULT_NOT_APART + 1];
	bool *blamed; /* by arrival */
	Fault last;
} Findings;

static void
record_fault(const Fault *fault, void *context)
{
	Findings *findings = context;

	findings->counts[fault->kind]++;
	findings->last = *fault;
	if (fault->item)
		findings->blamed[fault->item->arrival] = true;
}

static Findings
findings_of(const Spec *spec, const ItemList *items)
{
	Findings findings = {.blamed = NEW_ZEROED(bool, items->count)};
	int64_t faults = check_items(spec, items, record_fault, &findings);

	EXPECT(faults == check_items(spec, items, NULL, NULL), "the count depends on the report");
	return findings;
}

static PackItem *
add_rectangle(ItemList *items, int32_t bin, Tick x, Tick y, Tick width, Tick height)
{
	PackItem *item = items_append(items);

	item->arrival = items->count - 1;
	item->bin = bin;
	memcpy(item->extent, (Tick[]){width, height, x, y}, 4 * sizeof(Tick));
	return item;
}

static bool
share_space(const Spec *spec, const PackItem *one, const PackItem *other)
{
	bool shared = one->bin == other->bin;

	for (int axis = 0; axis < spec->dims; axis++)
	{
		Tick from = item_origin(spec, one)[axis];
		Tick other_from = item_origin(spec, other)[axis];

		shared &= one->extent[axis] > 0 && other->extent[axis] > 0 &&
				  from < other_from + other->extent[axis] && other_from < from + one->extent[axis];
	}
	return shared;
}

static void
scatter_boxes(const Spec *spec, Random *random, ItemList *items)
{
	Tick longest = 1 + random_below(random, spec->capacity[0]);

	items_init(items, spec);
	for (int64_t left = random_below(random, 300); left > 0; left--)
	{
		PackItem *item = items_append(items);

		item->arrival = items->count - 1;
		item->bin = 1 + (int32_t) random_below(random, 2);
		for (int axis = 0; axis < spec->dims; axis++)
		{
			item->extent[axis] = random_below(random, longest + 1);
			item_origin(spec, item)[axis] =
				random_below(random, spec->capacity[axis] - item->extent[axis] + 1);
		}
	}
}

static void
overlaps_agree_with_every_pair(void)
{
	Random random = {1};

	for (int round = 0; round < 200; round++)
	{
		Spec spec = {.problem = &bin_problem, .dims = 1 + round % MAX_BOX_DIMS};
		ItemList items;
		Findings findings;

		for (int axis = 0; axis < spec.dims; axis++)
			spec.capacity[axis] = 4 + round;
		scatter_boxes(&spec, &random, &items);
		findings = findings_of(&spec, &items);
		for (int32_t i = 0; i < items.count; i++)
		{
			bool overlaps = false;

			for (int32_t earlier = 0; earlier < i; earlier++)
				overlaps |= !findings.blamed[earlier] &&
							share_space(&spec, items_at(&items, i), items_at(&items, earlier));
			EXPECT(findings.blamed[i] == overlaps, "round %d, item %d", round, i);
		}
	}
}

static void
extreme_numbers_are_outside(void)
{
	const Tick wrong[] = {INT64_MIN, -1, MAX_STRIP_LENGTH + 1, INT64_MAX};
	Spec spec = {.problem = &strip_problem, .dims = 2, .capacity = {10, MAX_STRIP_LENGTH}};
	ItemList items;

	items_init(&items, &spec);
	for (int i = 0; i < 4; i++)
	{
		add_rectangle(&items, 1, 0, wrong[i], 1, 0);
		add_rectangle(&items, 1, 0, 0, 1, wrong[i]);
		add_rectangle(&items, 1, 0, wrong[i], 1, wrong[i]);
	}
	add_rectangle(&items, 1, 0, MAX_STRIP_LENGTH - 1, 10, 1);
	EXPECT(findings_of(&spec, &items).counts[FAULT_OUTSIDE] == 12, "all but the last");
	EXPECT(items_cost(&spec, &items) == INT64_MAX, "the length saturates");
}

static void
sums_do_not_wrap(void)
{
	Spec spec = {.problem = &vector_problem, .dims = 2, .capacity = {10, 10}};
	ItemList items;
	Findings findings;

	items_init(&items, &spec);
	for (int i = 0; i < 4; i++)
	{
		PackItem *item = items_append(&items);

		item->bin = 7;
		item->extent[0] = i + 1;
		item->extent[1] = INT64_C(1) << 62;
	}
	findings = findings_of(&spec, &items);
	EXPECT(findings.counts[FAULT_OVERFULL] == 1, "only one axis is over");
	EXPECT(findings.last.axis == 1 && findings.last.bin == 7, "axis %d", findings.last.axis);
	EXPECT(items_cost(&spec, &items) == 1, "one bin");
}

static void
constraints_are_checked(void)
{
	Spec spec = {
		.problem = &bin_problem, .dims = 2, .capacity = {9, 9}, .max_weight = 5, .max_bins = 3};
	ItemList items;
	Findings findings;

	items_init(&items, &spec);
	add_rectangle(&items, 0, 0, 0, 1, 1);
	add_rectangle(&items, 4, 0, 0, 1, 1);
	add_rectangle(&items, 1, 0, 0, 1, 1)->weight = 5;
	add_rectangle(&items, 1, 1, 0, 1, 1)->group = -8;
	add_rectangle(&items, 2, 0, 0, 1, 1)->weight = 6;
	add_rectangle(&items, 3, 0, 0, 1, 1)->group = -8;
	add_rectangle(&items, 3, 1, 0, 1, 1)->group = -8;
	items_at(&items, 6)->pinned = true;

	findings = findings_of(&spec, &items);
	EXPECT(findings.counts[FAULT_BAD_BIN] == 2, "bins 0 and 4");
	EXPECT(findings.counts[FAULT_OVERWEIGHT] == 1, "bin 2");
	EXPECT(findings.counts[FAULT_NOT_APART] == 1, "bin 3");
	EXPECT(findings.blamed[5] && !findings.blamed[6], "the pinned item is not the one to blame");
	EXPECT(items_cost(&spec, &items) == 4, "an unplaced item is in no bin");
}

typedef struct Heap
{
	Spec spec;
	ItemList items;
} Heap;

static void
check_heap(void *argument)
{
	Heap *heap = argument;
	int64_t faults = check_items(&heap->spec, &heap->items, NULL, NULL);

	EXPECT(faults == heap->items.count - 1, "%lld faults", (long long) faults);
}

static void
heap_is_blamed_once_each_and_can_be_cancelled(void)
{
	Heap heap = {.spec = {.problem = &bin_problem, .dims = 2, .capacity = {9, 9}}};

	items_init(&heap.items, &heap.spec);
	for (int i = 0; i < 50000; i++)
		add_rectangle(&heap.items, 1, 0, 0, 5, 5);
	check_heap(&heap);
	host_cancel_at_poll(30);
	EXPECT(host_try(check_heap, &heap) == CANCELLED, "it polls too seldom");
}

int
main(void)
{
	RUN(overlaps_agree_with_every_pair);
	RUN(extreme_numbers_are_outside);
	RUN(sums_do_not_wrap);
	RUN(constraints_are_checked);
	RUN(heap_is_blamed_once_each_and_can_be_cancelled);
	return tests_done();
}
