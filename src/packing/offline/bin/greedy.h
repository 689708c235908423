/*
 * greedy.h
 *	  Passes that fill one bin after another.
 */
#ifndef PACKING_OFFLINE_BIN_GREEDY_H
#define PACKING_OFFLINE_BIN_GREEDY_H

#include "packing/offline/fill/blocks.h"
#include "packing/offline/fill/surrogate.h"

typedef struct Greedy
{
	Search *search;
	Surrogate surrogate;
	BlockFiller filler;
	int passes;		   /* made by greedy_again() */
	int64_t pass_work; /* what the first pass took */
	uint32_t *seeds;   /* of each bin in the current pass */
} Greedy;

/* Sets a filler up for a first pass, and fills its index. "stages" may be NULL (stages.h). */
extern void greedy_prepare(BlockFiller *filler, const Surrogate *surrogate, const double *stages);

/* Makes the first pass, which is not charged to the budget, and leaves it as the search's best. */
extern void greedy_start(Greedy *greedy, Search *search);

/* Makes another pass, which keeps the best of several random fills of each bin. */
extern void greedy_again(Greedy *greedy);

/* An estimate of the work that the next greedy_again() will take. */
extern int64_t greedy_next_work(const Greedy *greedy);

#endif
