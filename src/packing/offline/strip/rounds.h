/*
 * rounds.h
 *	  How the local searches in a strip are paced: many short rounds, each with its own set_target.
 */
#ifndef PACKING_OFFLINE_STRIP_ROUNDS_H
#define PACKING_OFFLINE_STRIP_ROUNDS_H

#include "packing/offline/common/instance.h"

/* A search goes on, unless its instance is large and so near the bound that no pass would pay. */
extern bool rounds_go_on(const Search *search);

/* Steps for a round over this many items: mostly few, now and then many. */
extern int64_t round_steps(int64_t round, int32_t items);

/* How many of the highest items a round lifts off: never all. There must be two or more. */
extern int32_t round_top_count(Search *search);

/* The share of the way to the lower bound that a round tries to go at once. */
extern double round_stride(Search *search);

/*
 * The length to set_target at: a tick or more below the best, but not below the bound
 * or the floor. It is the best length itself if there is no such room.
 */
extern Tick round_target(const Search *search, Tick floor, double stride);

#endif
