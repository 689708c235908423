/*
 * subset_index.c
 *	  The subsets of the unpacked items, indexed by surrogate size.
 */
#include "packing/offline/vector/subset_index.h"

/* Two sums of equal penalties can differ by rounding. This keeps that from counting as a gain. */
#define ROUNDING_DISCOUNT 0.99999F

/*
 * Sorts the subsets by counting the smaller keys, which needs no branches. A key is
 * the bucket times 256, plus the subset's number.
 */
static void
order_by_bucket(const ItemSet *set, int32_t *ordered)
{
	int32_t keys[MAX_SUBSETS];

	for (int subset = 0; subset < set->subset_count; subset++)
		keys[subset] = (set->subsets[subset].surrogate >> BUCKET_SHIFT) * 256 + subset;
	for (int subset = 0; subset < set->subset_count; subset++)
	{
		int rank = 0;

		for (int other = 0; other < set->subset_count; other++)
			rank += keys[other] < keys[subset];
		ordered[rank] = keys[subset];
	}
	ordered[set->subset_count] = BUCKETS * 256;
}

void
subset_index_build(SubsetIndex *index, const ItemSet *set)
{
	int32_t ordered[MAX_SUBSETS + 1] = {0};
	float max_penalty = 0;

	order_by_bucket(set, ordered);
	for (int entry = 0; entry < set->subset_count; entry++)
	{
		int subset = ordered[entry] % 256;
		int end = ordered[entry + 1] / 256 < BUCKETS ? ordered[entry + 1] / 256 : BUCKETS;
		float penalty = ROUNDING_DISCOUNT * set->subsets[subset].penalty;

		index->keys[entry] = set->subsets[subset].key;
		index->penalties[entry] = penalty;
		index->members[entry] = set->members[subset];
		max_penalty = penalty > max_penalty ? penalty : max_penalty;

		/* A block may write past "end". The next entry overwrites that. */
		for (int block = ordered[entry] / 256; block < end; block += BUCKET_BLOCK)
			for (int i = 0; i < BUCKET_BLOCK; i++)
			{
				index->count[block + i] = (uint8_t) (entry + 1);
				index->max_penalty[block + i] = max_penalty;
			}
	}
}
