/*
 * sampler.h
 *	  The unplaced items from which the greedy pass chooses, a sample at a time.
 *
 * If item types are few, one sample holds all the items. Otherwise a sample is
 * every kth item of the instance. The items are sorted, so each sample has about
 * the same mix of sizes as the whole, and it is small enough to be scanned in the
 * processor's cache.
 */
#ifndef PACKING_OFFLINE_VECTOR_SAMPLER_H
#define PACKING_OFFLINE_VECTOR_SAMPLER_H

#include "packing/offline/common/instance.h"
#include "packing/offline/vector/fit_filter.h"

/* The items of one item type in the sample. */
typedef struct Batch
{
	const Tick *size;
	int32_t next_item;
	int32_t left;
	int32_t in_bin; /* taken for the bin that is being filled */
	int32_t group;
} Batch;

typedef struct Sampler
{
	const Instance *instance;
	double axis_weights[MAX_DIMS];
	double tick_share[MAX_DIMS]; /* one tick, as a fraction of a bin */
	FitFilter filter;
	int32_t samples;
	int32_t max_batches;   /* of any sample */
	int32_t *item_type_of; /* for each item; NULL if there is one sample */

	/* Indexed by batch. Batches are numbered by falling surrogate size. */
	int32_t batch_count;
	Batch *batches;
	int32_t *surrogates;
	float *shares; /* dims for each: its size in fractions of a bin */

	/* Indexed by position. The batches that still have items are at "front" to batch_count - 1. */
	int32_t front;
	uint16_t *batch_at;
	uint64_t *keys; /* followed by a block of keys that never fit */

	double totals[MAX_DIMS]; /* the bins that its items would fill in each dimension */
} Sampler;

extern void sampler_init(Sampler *sampler, const Instance *instance);
extern void sampler_load(Sampler *sampler, int32_t sample);

/* The first position whose batch might fit the room, judged by surrogate size. */
extern int32_t sampler_first_position(const Sampler *sampler, const Tick *room);

/* Puts items of a batch into a bin. If that empties it, sampler_drop() must follow. */
extern void sampler_take(Sampler *sampler, int32_t batch, int32_t count, int32_t bin,
						 Layout *layout);
extern void sampler_drop(Sampler *sampler, int32_t position);

#endif
