/*
 * items.c
 *	  Growing lists of items.
 */
#include "packing/model/items.h"

#include <string.h>

void
items_init(ItemList *items, const Spec *spec)
{
	size_t numbers = (size_t) spec->dims * (spec->problem->geometric ? 2 : 1);

	*items = (ItemList){.stride = sizeof(PackItem) + numbers * sizeof(Tick)};
}

void
items_reserve(ItemList *items, int64_t count)
{
	if (count <= items->allocated)
		return;
	if (count > MAX_ITEMS)
		host_fail(FAIL_LIMIT, "At most %d items can be packed together.", MAX_ITEMS);
	items->data = host_realloc(items->data, items->stride * (size_t) count);
	items->allocated = (int32_t) count;
}

void
items_free(ItemList *items)
{
	host_free(items->data);
	*items = (ItemList){.stride = items->stride};
}

PackItem *
items_append(ItemList *items)
{
	if (items->count == items->allocated)
	{
		int64_t wanted = (int64_t) items->count + items->count / 4 + 4;

		items_reserve(items, wanted > MAX_ITEMS && items->count < MAX_ITEMS ? MAX_ITEMS : wanted);
	}
	return memset(items_at(items, items->count++), 0, items->stride);
}

PackItem *
items_append_copy(ItemList *items, const PackItem *item)
{
	return memcpy(items_append(items), item, items->stride);
}
