/*
 * subset_index.h
 *	  The subsets of a bag in order of worth, with a table that rules most gaps out at a glance.
 */
#ifndef PACKING_OFFLINE_VECTOR_SUBSET_INDEX_H
#define PACKING_OFFLINE_VECTOR_SUBSET_INDEX_H

#include "packing/offline/vector/item_set.h"

/* A grade is a worth on a coarse scale. */
#define BUCKET_SHIFT 14
#define BUCKETS ((BIN_SURROGATE >> BUCKET_SHIFT) + 1)

/* The tables are written this many grades at a time. */
#define BUCKET_BLOCK 16

typedef struct SubsetIndex
{
	/* By rising worth, so the empty subset is the first. */
	uint64_t keys[MAX_SUBSETS];
	float penalties[MAX_SUBSETS];
	uint16_t members[MAX_SUBSETS];

	/* For each grade, of the offers that are of no higher one. */
	uint8_t count[BUCKETS + BUCKET_BLOCK];
	float max_penalty[BUCKETS + BUCKET_BLOCK];
} SubsetIndex;

extern void subset_index_build(SubsetIndex *index, const ItemSet *set);

#endif
