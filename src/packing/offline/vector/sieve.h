/*
 * sieve.h
 *	  A fit test for a whole vector in one subtraction.
 *
 * A mark is a word with a lane for each dimension, which holds a demand or a
 * room on a coarse scale, under a guard bit. Taking a size's mark from a room's
 * borrows the guard of each lane that is too small. Whatever fits passes, and
 * little else does, so the exact test is seldom needed. It is all plain 64-bit
 * arithmetic, which compilers vectorise for any x86-64 or ARM.
 */
#ifndef PACKING_OFFLINE_VECTOR_SIEVE_H
#define PACKING_OFFLINE_VECTOR_SIEVE_H

#include "packing/model/spec.h"

/* With more dimensions than this, the scarcest get the lanes. */
#define MAX_SIEVE_LANES 15

/* Marks are tested this many at a time, with one branch. */
#define SIEVE_BLOCK 8

typedef struct Sieve
{
	int lanes;
	int lane_bits;
	uint64_t guards;
	uint64_t too_large; /* the mark of a size that passes for no room */
	int axis[MAX_SIEVE_LANES];
	double scale[MAX_SIEVE_LANES];
} Sieve;

/* The prices are those of demand_prices(). */
extern void sieve_init(Sieve *sieve, const Spec *spec, const double *prices);

/* No number may exceed the capacity. */
static inline uint64_t
sieve_size_mark(const Sieve *sieve, const Tick *size)
{
	uint64_t mark = 0;

	for (int lane = 0; lane < sieve->lanes; lane++)
		mark = mark << sieve->lane_bits |
			   (uint64_t) (int64_t) ((double) size[sieve->axis[lane]] * sieve->scale[lane]);
	return mark;
}

static inline uint64_t
sieve_room_mark(const Sieve *sieve, const Tick *room)
{
	return sieve_size_mark(sieve, room) | sieve->guards;
}

/* Below zero if the size may fit: a sign, so that verdicts combine without branches. */
static inline int64_t
sieve_verdict(uint64_t guards, uint64_t size_mark, uint64_t room_mark)
{
	return (int64_t) (~(room_mark - size_mark) & guards) - 1;
}

#endif
