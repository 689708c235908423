/*
 * rectangle_order.c
 *	  Builds the bitmaps of an order of rectangles, and updates them when two swap.
 */
#include "packing/offline/strip/rectangle_order.h"

#include "packing/util/sort.h"

/* More buckets take longer to fill, and shorten side_rank()'s scan. No result depends on it. */
#define BUCKETS_FOR_EACH_RANK 16

static void
rank_lengths(RectangleOrder *order, int axis)
{
	SideIndex *index = &order->by_side[axis];
	SortEntry *entries = NEW_ARRAY(SortEntry, order->count);

	for (int32_t position = 0; position < order->count; position++)
		entries[position] =
			(SortEntry){.key = (uint64_t) order->at[position].side[axis], .index = position};
	sort_entries(entries, order->count);
	index->lengths = NEW_ZEROED(Tick, order->count + 2);
	index->ranks = 0;
	for (int32_t entry = 0; entry < order->count; entry++)
	{
		Rectangle *rectangle = &order->at[entries[entry].index];

		if (rectangle->side[axis] > index->lengths[index->ranks])
			index->lengths[++index->ranks] = rectangle->side[axis];
		rectangle->rank[axis] = (int16_t) index->ranks;
	}
	index->lengths[index->ranks + 1] = INT64_MAX;
	host_free(entries);
}

static void
fill_buckets(SideIndex *index)
{
	Tick longest = index->lengths[index->ranks];
	int16_t rank = 0;

	index->shift = 0;
	while (longest >> index->shift >= (Tick) BUCKETS_FOR_EACH_RANK * index->ranks)
		index->shift++;
	index->bucket_rank = NEW_ARRAY(int16_t, (longest >> index->shift) + 1);
	for (Tick bucket = 0; bucket <= longest >> index->shift; bucket++)
	{
		while (index->lengths[rank + 1] <= bucket << index->shift)
			rank++;
		index->bucket_rank[bucket] = rank;
	}
}

static void
fill_bitmaps(RectangleOrder *order, int axis)
{
	SideIndex *index = &order->by_side[axis];
	int32_t words = order->words;
	int32_t all_words = (index->ranks + 1) * words;

	index->up_to = NEW_ZEROED(uint64_t, all_words);
	for (int32_t position = 0; position < order->count; position++)
		index->up_to[order->at[position].rank[axis] * words + position / 64] |=
			position_bit(position);
	for (int32_t word = words; word < all_words; word++)
		index->up_to[word] |= index->up_to[word - words];
}

RectangleOrder *
rectangle_order_create(Rectangle *rectangles, int32_t count)
{
	RectangleOrder *order = NEW_ARRAY(RectangleOrder, 1);

	order->count = count;
	order->words = (count + 63) / 64;
	order->at = rectangles;
	for (int axis = 0; axis < 2; axis++)
	{
		rank_lengths(order, axis);
		fill_buckets(&order->by_side[axis]);
		fill_bitmaps(order, axis);
	}
	return order;
}

void
rectangle_order_swap(RectangleOrder *order, int32_t first, int32_t second)
{
	Rectangle *at = order->at;
	Rectangle one = at[first];
	Rectangle other = at[second];
	int32_t words = order->words;

	/* Only the sets that hold just one of the two change. */
	for (int axis = 0; axis < 2; axis++)
	{
		uint64_t *up_to = order->by_side[axis].up_to;
		int32_t low = one.rank[axis] < other.rank[axis] ? one.rank[axis] : other.rank[axis];
		int32_t high = one.rank[axis] + other.rank[axis] - low;

		for (int32_t rank = low; rank < high; rank++)
		{
			up_to[rank * words + first / 64] ^= position_bit(first);
			up_to[rank * words + second / 64] ^= position_bit(second);
		}
	}
	at[one.other_turn].other_turn = (int16_t) second;
	at[other.other_turn].other_turn = (int16_t) first;
	one = at[first];
	at[first] = at[second];
	at[second] = one;
}
