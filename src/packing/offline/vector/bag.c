/*
 * bag.c
 *	  The items of one bin, or those of none, with a list of their small subsets.
 */
#include "packing/offline/vector/bag.h"

void
bag_move(Bag *from, unsigned members, Bag *to, Piece *pieces)
{
	for (; members != 0; members &= members - 1)
	{
		int32_t piece = bag_member(from, members);
		int32_t *link = &from->head;

		while (*link != piece)
			link = &pieces[*link].next;
		*link = pieces[piece].next;
		bag_push(to, pieces, piece);
	}
}

void
bag_move_all(Bag *from, Bag *to, Piece *pieces)
{
	while (from->head != NO_PIECE)
	{
		int32_t piece = from->head;

		from->head = pieces[piece].next;
		bag_push(to, pieces, piece);
	}
}

/* A shuffle that forgets all but its first places. */
int32_t
bag_choose_loose(Bag *bag, const Piece *pieces, Random *random)
{
	int32_t seen = 0;

	for (int32_t piece = bag->head; piece != NO_PIECE; piece = pieces[piece].next, seen++)
	{
		int64_t place = random_below(random, seen + 1);

		if (seen < MAX_LOOSE)
			bag->loose[seen] = bag->loose[place];
		if (place < MAX_LOOSE)
			bag->loose[place] = piece;
	}
	bag->loose_count = seen < MAX_LOOSE ? seen : MAX_LOOSE;
	return seen;
}

void
bag_list_subsets(Bag *bag, const Piece *pieces, Measure base, uint64_t guards, uint64_t room_mark)
{
	int count = 1;

	bag->subsets[0] = base;
	bag->members[0] = 0;
	for (int from = 0; from < count && count < MAX_SUBSETS; from++)
	{
		Measure fewer = bag->subsets[from];
		unsigned members = bag->members[from];
		int after_last = from == 0 ? 0 : 32 - __builtin_clz(members);

		for (int i = after_last; i < bag->loose_count && count < MAX_SUBSETS; i++)
		{
			const Measure *more = &pieces[bag->loose[i]].measure;

			bag->subsets[count] = (Measure){fewer.mark + more->mark, fewer.worth + more->worth,
											fewer.weight + more->weight};
			bag->members[count] = (uint16_t) (members | 1U << i);
			count += sieve_verdict(guards, more->mark, room_mark - fewer.mark) < 0;
		}
	}
	bag->subset_count = count;
}
