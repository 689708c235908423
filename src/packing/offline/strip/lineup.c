/*
 * lineup.c
 *	  Builds a lineup's bitmaps, and keeps them true through swaps.
 */
#include "packing/offline/strip/lineup.h"

#include "packing/util/sort.h"

#define BUCKETS_FOR_EACH_RANK 16

static void
rank_lengths(Lineup *lineup, int axis)
{
	Scale *scale = &lineup->scales[axis];
	SortEntry *entries = NEW_ARRAY(SortEntry, lineup->count);

	for (int32_t place = 0; place < lineup->count; place++)
		entries[place] =
			(SortEntry){.key = (uint64_t) lineup->at[place].side[axis], .index = place};
	sort_entries(entries, lineup->count);
	scale->lengths = NEW_ZEROED(Tick, lineup->count + 2);
	scale->ranks = 0;
	for (int32_t entry = 0; entry < lineup->count; entry++)
	{
		Candidate *candidate = &lineup->at[entries[entry].index];

		if (candidate->side[axis] > scale->lengths[scale->ranks])
			scale->lengths[++scale->ranks] = candidate->side[axis];
		candidate->rank[axis] = (int16_t) scale->ranks;
	}
	scale->lengths[scale->ranks + 1] = INT64_MAX;
	host_free(entries);
}

static void
fill_buckets(Scale *scale)
{
	Tick longest = scale->lengths[scale->ranks];
	int16_t rank = 0;

	scale->shift = 0;
	while (longest >> scale->shift >= (Tick) BUCKETS_FOR_EACH_RANK * scale->ranks)
		scale->shift++;
	scale->bucket_rank = NEW_ARRAY(int16_t, (longest >> scale->shift) + 1);
	for (Tick bucket = 0; bucket <= longest >> scale->shift; bucket++)
	{
		while (scale->lengths[rank + 1] <= bucket << scale->shift)
			rank++;
		scale->bucket_rank[bucket] = rank;
	}
}

static void
fill_bitmaps(Lineup *lineup, int axis)
{
	Scale *scale = &lineup->scales[axis];
	int32_t words = lineup->words;
	int32_t all_words = (scale->ranks + 1) * words;

	scale->up_to = NEW_ZEROED(uint64_t, all_words);
	for (int32_t place = 0; place < lineup->count; place++)
		scale->up_to[lineup->at[place].rank[axis] * words + place / 64] |= place_bit(place);
	for (int32_t word = words; word < all_words; word++)
		scale->up_to[word] |= scale->up_to[word - words];
}

Lineup *
lineup_create(Candidate *candidates, int32_t count)
{
	Lineup *lineup = NEW_ARRAY(Lineup, 1);

	lineup->count = count;
	lineup->words = (count + 63) / 64;
	lineup->at = candidates;
	for (int axis = 0; axis < 2; axis++)
	{
		rank_lengths(lineup, axis);
		fill_buckets(&lineup->scales[axis]);
		fill_bitmaps(lineup, axis);
	}
	return lineup;
}

void
lineup_swap(Lineup *lineup, int32_t first, int32_t second)
{
	Candidate *at = lineup->at;
	Candidate one = at[first];
	Candidate other = at[second];
	int32_t words = lineup->words;

	/* Only the sets that hold just one of the two change. */
	for (int axis = 0; axis < 2; axis++)
	{
		uint64_t *up_to = lineup->scales[axis].up_to;
		int32_t low = one.rank[axis] < other.rank[axis] ? one.rank[axis] : other.rank[axis];
		int32_t high = one.rank[axis] + other.rank[axis] - low;

		for (int32_t rank = low; rank < high; rank++)
		{
			up_to[rank * words + first / 64] ^= place_bit(first);
			up_to[rank * words + second / 64] ^= place_bit(second);
		}
	}
	at[one.twin].twin = (int16_t) second;
	at[other.twin].twin = (int16_t) first;
	one = at[first];
	at[first] = at[second];
	at[second] = one;
}
