/*
 * subset_index.c
 *	  The subsets of a bag in order of worth, with a table that rules most gaps out at a glance.
 */
#include "packing/offline/vector/subset_index.h"

/* Keeps a sum that was only rounded differently from passing for a gain. */
#define ROUNDING_DISCOUNT 0.99999F

/* Counting ranks takes no branches. The subset's number in the low bits breaks ties. */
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

		/* What a block writes past the end, the next offer writes again. */
		for (int block = ordered[entry] / 256; block < end; block += BUCKET_BLOCK)
			for (int i = 0; i < BUCKET_BLOCK; i++)
			{
				index->count[block + i] = (uint8_t) (entry + 1);
				index->max_penalty[block + i] = max_penalty;
			}
	}
}
