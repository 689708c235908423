/*
 * rounds.h
 *	  The schedule of a strip's local searches.
 */
#ifndef PACKING_OFFLINE_STRIP_ROUNDS_H
#define PACKING_OFFLINE_STRIP_ROUNDS_H

#include "packing/offline/common/instance.h"

/* Like search_goes_on(), but also false for a large instance that is very near its bound. */
extern bool rounds_go_on(const Search *search);

/* The number of steps for a round over this many items: mostly few, now and then many. */
extern int64_t round_steps(int64_t round, int32_t items);

/* How many of the highest items a round repacks: never all. The instance must have two or more. */
extern int32_t round_top_count(Search *search);

/* A round's stride: the share of the way to the lower bound that it tries to go at once. */
extern double round_stride(Search *search);

/*
 * The length to aim at: a tick or more below the best, but not below the bound or the
 * floor. It is the best length itself if there is no room between them.
 */
extern Tick round_target(const Search *search, Tick floor, double stride);

#endif
