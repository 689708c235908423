/*
 * lineup.h
 *	  Some hundreds of rectangles in an order of preference, indexed by both sides.
 *
 * A set of places in the order is a bitmap, so "the first that is this wide and
 * at most that high" takes a few word operations. A rectangle that may turn has
 * two places, one for each turn.
 */
#ifndef PACKING_OFFLINE_STRIP_LINEUP_H
#define PACKING_OFFLINE_STRIP_LINEUP_H

#include "packing/model/spec.h"

#define LINEUP_WORDS 16
#define LINEUP_PLACES (64 * LINEUP_WORDS)

typedef struct Candidate
{
	Tick side[2];
	int32_t item;
	int16_t rank[2]; /* of each side on its scale */
	int16_t twin;	 /* the place of the other turn, or else its own */
	uint8_t turn;
} Candidate;

/* The lengths that occur on one axis. */
typedef struct Scale
{
	int32_t ranks;
	Tick *lengths;	 /* rising; 0 at rank 0, and INT64_MAX after the last */
	uint64_t *up_to; /* for each rank, the places whose side is no longer */
	int shift;
	int16_t *bucket_rank; /* of the length bucket << shift */
} Scale;

typedef struct Lineup
{
	int32_t count;
	int32_t words; /* in a set of places */
	Candidate *at;
	Scale scales[2];
} Lineup;

/* Takes over the candidates, and fills in their ranks. */
extern Lineup *lineup_create(Candidate *candidates, int32_t count);
extern void lineup_swap(Lineup *lineup, int32_t first, int32_t second);

static inline double
candidate_area(const Candidate *candidate)
{
	return (double) candidate->side[0] * (double) candidate->side[1];
}

/* Within its word of a set. */
static inline uint64_t
place_bit(int32_t place)
{
	return UINT64_C(1) << (place & 63);
}

/* The highest rank whose length is at most this. */
static inline int32_t
scale_rank(const Scale *scale, Tick length)
{
	int32_t rank;

	if (length >= scale->lengths[scale->ranks])
		return scale->ranks;
	rank = scale->bucket_rank[length >> scale->shift];
	while (scale->lengths[rank + 1] <= length)
		rank++;
	return rank;
}

static inline const uint64_t *
lineup_up_to(const Lineup *lineup, int axis, int32_t rank)
{
	return lineup->scales[axis].up_to + (ptrdiff_t) rank * lineup->words;
}

#endif
