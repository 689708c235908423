/*
 * greedy.h
 *	  Passes that fill one bin after another.
 */
#ifndef PACKING_OFFLINE_BIN_GREEDY_H
#define PACKING_OFFLINE_BIN_GREEDY_H

#include "packing/offline/bin/blocks.h"
#include "packing/offline/bin/surrogate.h"

typedef struct Greedy
{
	Search *search;
	Surrogate surrogate;
	BlockFiller filler;
	int passes;
	int64_t pass_work; /* of the first */
	uint32_t *seeds;   /* of each bin in the current pass */
} Greedy;

/* Makes the first pass, which is free of charge, and leaves it as the search's best. */
extern void greedy_start(Greedy *greedy, Search *search);

/* Makes another pass, which keeps the best of several random fills of each bin. */
extern void greedy_again(Greedy *greedy);

/* About what that will take. */
extern int64_t greedy_next_work(const Greedy *greedy);

#endif
