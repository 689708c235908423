/*
 * item_set.c
 *	  The items of one bin, or the unpacked ones, with a list of their small subsets.
 */
#include "packing/offline/vector/item_set.h"

void
item_set_move(ItemSet *from, unsigned members, ItemSet *to, ExchangeItem *items)
{
	for (; members != 0; members &= members - 1)
	{
		int32_t item = item_set_member(from, members);
		int32_t *link = &from->head;

		while (*link != item)
			link = &items[*link].next;
		*link = items[item].next;
		item_set_push(to, items, item);
	}
}

void
item_set_move_all(ItemSet *from, ItemSet *to, ExchangeItem *items)
{
	while (from->head != END_OF_SET)
	{
		int32_t item = from->head;

		from->head = items[item].next;
		item_set_push(to, items, item);
	}
}

/* A Fisher-Yates shuffle that stores only its first MAX_CANDIDATES positions. */
int32_t
item_set_choose_candidates(ItemSet *set, const ExchangeItem *items, Random *random)
{
	int32_t seen = 0;

	for (int32_t item = set->head; item != END_OF_SET; item = items[item].next, seen++)
	{
		int64_t place = random_below(random, seen + 1);

		if (seen < MAX_CANDIDATES)
			set->candidates[seen] = set->candidates[place];
		if (place < MAX_CANDIDATES)
			set->candidates[place] = item;
	}
	set->candidate_count = seen < MAX_CANDIDATES ? seen : MAX_CANDIDATES;
	return seen;
}

/* Breadth first: each listed subset is extended by every candidate after its last member. */
void
item_set_list_subsets(ItemSet *set, const ExchangeItem *items, Totals base, uint64_t guards,
					  uint64_t room_key)
{
	int count = 1;

	set->subsets[0] = base;
	set->members[0] = 0;
	for (int from = 0; from < count && count < MAX_SUBSETS; from++)
	{
		Totals fewer = set->subsets[from];
		unsigned members = set->members[from];
		int after_last = from == 0 ? 0 : 32 - __builtin_clz(members);

		for (int i = after_last; i < set->candidate_count && count < MAX_SUBSETS; i++)
		{
			const Totals *more = &items[set->candidates[i]].totals;

			set->subsets[count] = (Totals){fewer.key + more->key, fewer.surrogate + more->surrogate,
										   fewer.penalty + more->penalty};
			set->members[count] = (uint16_t) (members | 1U << i);
			count += fit_filter_test(guards, more->key, room_key - fewer.key) < 0;
		}
	}
	set->subset_count = count;
}
