/*
 * replay.h
 *	  Plays a trace on a pool in memory, one event to a step, and measures what it does.
 */
#ifndef BENCH_REPLAY_H
#define BENCH_REPLAY_H

#include "trace.h"

typedef struct Figures
{
	uint64_t digest;   /* of every placement and migration, in order */
	double mean_ratio; /* of the cost to the volume bound */
	double migration_factor;
	int32_t most_moves_in_a_step;
	int32_t most_moves_of_an_item;
	int64_t refused; /* arrivals that found no room under max_bins */
} Figures;

/* Folds the places of these items into a digest. Handles are left out, since they mean nothing. */
extern uint64_t digest_items(uint64_t digest, const ItemList *items);

/* Fails if the packing is unsound at one of some twenty checks along the way. */
extern Figures replay_trace(const Trace *trace);

#endif
