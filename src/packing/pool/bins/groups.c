/*
 * groups.c
 *	  Which bins hold a member of a group, whose members must stay apart.
 *
 * Records know nothing of groups, so the store is asked. When a call of the pool first
 * meets a group, it reads the members. If there are many, it reads the items of each bin
 * that it asks about instead, so that a write costs no more in a larger group. The store
 * does not change during a call, and the members that come and go are counted on top.
 */
#include "packing/pool/bins/groups.h"

/* A search asks about some bins, so reading up to this many members costs about as much. */
#define MEMBERS_WORTH_READING 200

/* Estimates in nanoseconds: of asking the store, and more for each item that it returns. */
#define READ_WORK 1500
#define ITEM_WORK 500

/*
 * The number for a group and a bin is twice the members that have joined less those
 * that have left, plus one if the store is known to have a member there. With bin 0 it
 * is a GroupSize. With group 0 it is above zero once the bin has been read.
 */
static int64_t
member_key(int32_t group, int64_t bin)
{
	return (int64_t) ((uint64_t) (uint32_t) group << 32 | (uint32_t) bin);
}

typedef enum GroupSize
{
	GROUP_UNREAD,
	GROUP_SMALL,
	GROUP_LARGE
} GroupSize;

static void
note_stored(Bins *bins, ItemList *stored)
{
	bins->work += READ_WORK + (int64_t) ITEM_WORK * stored->count;
	for (int32_t at = 0; at < stored->count; at++)
	{
		const PackItem *item = items_at(stored, at);

		host_poll_every(at);
		item_check_stored(bins->spec, item);
		if (item->group != 0)
			id_map_enter(&bins->members, member_key(item->group, item->bin))->number |= 1;
	}
	items_free(stored);
}

static GroupSize
read_group_once(Bins *bins, int32_t group)
{
	GroupSize size = (GroupSize) id_map_number(&bins->members, member_key(group, 0));
	Store *store = bins->group_source;
	ItemList stored;

	if (size != GROUP_UNREAD)
		return size;
	items_init(&stored, bins->spec);
	store->read_group(store, group, MEMBERS_WORTH_READING, &stored);
	size = stored.count <= MEMBERS_WORTH_READING ? GROUP_SMALL : GROUP_LARGE;
	stored.count = size == GROUP_SMALL ? stored.count : 0;
	note_stored(bins, &stored);
	id_map_enter(&bins->members, member_key(group, 0))->number = size;
	return size;
}

static void
read_bin_once(Bins *bins, int32_t bin)
{
	ItemList stored;

	if (id_map_enter(&bins->members, member_key(0, bin))->number++ > 0)
		return;
	items_init(&stored, bins->spec);
	bins->group_source->read_items(bins->group_source, bin, &stored);
	note_stored(bins, &stored);
}

void
bins_count_member(Bins *bins, const PackItem *item, int change)
{
	if (item->group != 0)
		id_map_enter(&bins->members, member_key(item->group, item->bin))->number += 2 * change;
}

bool
bins_have_member(Bins *bins, int32_t group, int64_t bin)
{
	if (group == 0)
		return false;
	if (bins->group_source != NULL && read_group_once(bins, group) == GROUP_LARGE)
		read_bin_once(bins, (int32_t) bin);

	/* A stored member that has left makes it -1. */
	return id_map_number(&bins->members, member_key(group, bin)) > 0;
}
