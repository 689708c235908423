/*
 * packs.c
 *	  Lists of items to pack offline, and packing them with a check of the result.
 */
#include "packs.h"

#include <string.h>

#include "harness.h"
#include "packing/model/check.h"

void
append_copies(const Spec *spec, const Tick *size, int32_t copies, ItemList *items)
{
	for (int32_t copy = 0; copy < copies; copy++)
		memcpy(items_append(items)->extent, size, sizeof(Tick) * (size_t) spec->dims);
}

ItemList
draw_items(Random *random, const Spec *spec, SizeKind kind, int32_t count, int32_t most_copies)
{
	ItemList items;

	items_init(&items, spec);
	while (items.count < count)
	{
		int32_t copies = 1 + (int32_t) random_below(random, most_copies);
		Tick size[MAX_DIMS];

		draw_size(random, spec, kind, size);
		append_copies(spec, size, copies < count - items.count ? copies : count - items.count,
					  &items);
	}
	return items;
}

OfflineResult
pack_checked(const Spec *spec, ItemList *items, int64_t work)
{
	OfflineResult result = offline_pack(spec, items, work);
	const char *name = spec->problem->name;

	EXPECT(check_items(spec, items, NULL, NULL) == 0, "%s by %s", name, result.algorithm);
	EXPECT(items_cost(spec, items) == result.cost, "%s by %s", name, result.algorithm);
	EXPECT(result.lower_bound <= result.cost, "%s by %s", name, result.algorithm);
	for (int32_t index = 0; index < items->count && !spec->problem->strip; index++)
		EXPECT(items_at(items, index)->bin <= result.cost, "%s leaves a gap in the bins", name);
	return result;
}

typedef struct EndlessJob
{
	const Spec *spec;
	ItemList *items;
} EndlessJob;

static void
pack_without_end(void *argument)
{
	const EndlessJob *job = argument;

	(void) offline_pack(job->spec, job->items, INT64_MAX / 2);
}

bool
pack_is_cancelled(const Spec *spec, ItemList *items, int64_t poll)
{
	int ending;

	host_cancel_at_poll(poll);
	ending = host_try(pack_without_end, &(EndlessJob){spec, items});
	host_cancel_at_poll(0);
	EXPECT(ending == CANCELLED || ending == NO_FAILURE, "%s", host_last_failure());
	return ending == CANCELLED;
}
