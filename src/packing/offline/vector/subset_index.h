/*
 * subset_index.h
 *	  The subsets of the unpacked items, indexed by surrogate size.
 *
 * A subset can fill a gap only if its surrogate size is no larger. Sizes are cut
 * into buckets, and a table gives for each bucket the highest penalty of any subset
 * up to that size. One look-up thus shows, for most gaps, that no swap can gain.
 */
#ifndef PACKING_OFFLINE_VECTOR_SUBSET_INDEX_H
#define PACKING_OFFLINE_VECTOR_SUBSET_INDEX_H

#include "packing/offline/vector/item_set.h"

/* A bucket is a 1,024th of a bin. */
#define BUCKET_SHIFT 14
#define BUCKETS ((BIN_SURROGATE >> BUCKET_SHIFT) + 1)

/* The tables are written this many buckets at a time, which compilers vectorise. */
#define BUCKET_BLOCK 16

typedef struct SubsetIndex
{
	/* The entries, by rising bucket. The empty subset is the first. */
	uint64_t keys[MAX_SUBSETS];
	float penalties[MAX_SUBSETS];
	uint16_t members[MAX_SUBSETS];

	/* For each bucket, over the entries in it and in all lower ones. */
	uint8_t count[BUCKETS + BUCKET_BLOCK];
	float max_penalty[BUCKETS + BUCKET_BLOCK];
} SubsetIndex;

extern void subset_index_build(SubsetIndex *index, const ItemSet *set);

#endif
