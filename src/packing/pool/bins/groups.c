/*
 * groups.c
 *	  Which bins hold a member of a group, whose members must stay apart.
 *
 * Records know nothing of groups. When a call of the pool first meets a group, it
 * reads the members from the store and counts them by bin. It has not moved any of
 * them by then, so the store is still right, and from then on it counts each move.
 */
#include "packing/pool/bins/groups.h"

/* The key of a group's count in a bin. That of bin 0 counts the bins which have members. */
static int64_t
member_key(int32_t group, int64_t bin)
{
	return (int64_t) ((uint64_t) (uint32_t) group << 32 | (uint32_t) bin);
}

static void
count_member(Bins *bins, int32_t group, int32_t bin, int change)
{
	IdSlot *slot = id_map_enter(&bins->members, member_key(group, bin));
	int spread = (slot->number + change > 0) - (slot->number > 0);

	slot->number += change;
	id_map_enter(&bins->members, member_key(group, 0))->number += spread;
}

static void
read_group_once(Bins *bins, int32_t group)
{
	ItemList stored;

	if (bins->group_source == NULL || id_map_find(&bins->members, member_key(group, 0)) != NULL)
		return;
	(void) id_map_enter(&bins->members, member_key(group, 0));
	items_init(&stored, bins->spec);
	bins->group_source->read_group(bins->group_source, group, &stored);
	for (int32_t at = 0; at < stored.count; at++)
	{
		host_poll_every(at);
		item_check_stored(bins->spec, items_at(&stored, at));
		count_member(bins, group, items_at(&stored, at)->bin, 1);
	}
	items_free(&stored);
}

void
bins_count_member(Bins *bins, const PackItem *item, int change)
{
	if (item->group == 0)
		return;
	read_group_once(bins, item->group);
	count_member(bins, item->group, item->bin, change);
}

bool
bins_have_member(Bins *bins, int32_t group, int64_t bin)
{
	if (group == 0)
		return false;
	read_group_once(bins, group);
	return id_map_number(&bins->members, member_key(group, bin)) > 0;
}

int32_t
bins_with_members(Bins *bins, int32_t group)
{
	if (group == 0)
		return 0;
	read_group_once(bins, group);
	return (int32_t) id_map_number(&bins->members, member_key(group, 0));
}
