/*
 * work.h
 *	  Budgets of work, and random numbers from a seed.
 *
 * Searches count the work that they do and never look at a clock, so the same
 * input gives the same result on any machine and under any load.
 */
#ifndef PACKING_UTIL_WORK_H
#define PACKING_UTIL_WORK_H

#include "packing/util/host.h"

/* A unit of work is about a nanosecond on a current core. */
typedef struct Budget
{
	int64_t left;
	int64_t since_poll;
	int64_t reported; /* the total to show in progress reports, or 0 for no reports */
} Budget;

/* Counts work, lets the host cancel about once a millisecond, and says whether any is left. */
static inline bool
budget_spend(Budget *budget, int64_t work)
{
	budget->left -= work;
	budget->since_poll += work;
	if (budget->since_poll > 1000000)
	{
		budget->since_poll = 0;
		host_poll();
		if (budget->reported > 0 && budget->left > 0)
			host_progress("searching", budget->reported - budget->left, budget->reported);
	}
	return budget->left > 0;
}

/* SplitMix64, by Steele, Lea and Flood. */
typedef struct Random
{
	uint64_t state;
} Random;

static inline uint64_t
random_next(Random *random)
{
	uint64_t bits = random->state += UINT64_C(0x9e3779b97f4a7c15);

	bits = (bits ^ (bits >> 30)) * UINT64_C(0xbf58476d1ce4e5b9);
	bits = (bits ^ (bits >> 27)) * UINT64_C(0x94d049bb133111eb);
	return bits ^ (bits >> 31);
}

/* In [0, bound), for a bound above zero. */
static inline int64_t
random_below(Random *random, int64_t bound)
{
	return (int64_t) (((unsigned __int128) random_next(random) * (uint64_t) bound) >> 64);
}

/* In [0, 1). */
static inline double
random_fraction(Random *random)
{
	return (double) (random_next(random) >> 11) * 0x1p-53;
}

#endif
