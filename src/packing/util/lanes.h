/*
 * lanes.h
 *	  Several small numbers in one machine word, compared all at once.
 *
 * The word is divided into equal fields, called lanes. The top bit of each lane is
 * a guard bit, which is clear in a stored word. To compare two words, set the
 * guards of one and subtract the other. A guard keeps a borrow from reaching the
 * next lane, and is still set afterwards exactly if its lane did not go below zero.
 *
 * This is ordinary 64-bit arithmetic, so it needs no vector instructions.
 */
#ifndef PACKING_UTIL_LANES_H
#define PACKING_UTIL_LANES_H

#include "packing/util/host.h"
#include "packing/util/tick.h"

typedef uint64_t Word;

typedef struct Lanes
{
	int count;
	int bits;	 /* of a lane, with its guard */
	Word full;	 /* the highest number in a lane */
	Word ones;	 /* 1 in every lane */
	Word guards; /* the top bit of every lane */
} Lanes;

static inline Lanes
lanes_create(int count)
{
	Lanes lanes = {.count = count, .bits = 64 / count};

	lanes.full = (UINT64_C(1) << (lanes.bits - 1)) - 1;
	for (int lane = 0; lane < count; lane++)
		lanes.ones |= UINT64_C(1) << (lane * lanes.bits);
	lanes.guards = lanes.ones << (lanes.bits - 1);
	return lanes;
}

static inline Tick
lanes_get(const Lanes *lanes, Word word, int lane)
{
	return (Tick) (word >> (lane * lanes->bits) & lanes->full);
}

/* A word with the number in this lane, and zero in the others. */
static inline Word
lanes_put(const Lanes *lanes, Tick number, int lane)
{
	return (Word) number << (lane * lanes->bits);
}

/* The product of all lanes: the volume, if they hold a box's sides. */
static inline double
lanes_product(const Lanes *lanes, Word word)
{
	double product = 1;

	for (int lane = 0; lane < lanes->count; lane++)
		product *= (double) lanes_get(lanes, word, lane);
	return product;
}

/* The guards of the lanes in which left <= right. */
static inline Word
lanes_at_most(Word guards, Word left, Word right)
{
	return ((right | guards) - left) & guards;
}

static inline bool
lanes_all_at_most(Word guards, Word left, Word right)
{
	return lanes_at_most(guards, left, right) == guards;
}

/* Takes the lanes whose guards are given from "chosen", and the rest from "other". */
static inline Word
lanes_blend(const Lanes *lanes, Word guards, Word chosen, Word other)
{
	return other ^ ((chosen ^ other) & (guards - (guards >> (lanes->bits - 1))));
}

static inline Word
lanes_min(const Lanes *lanes, Word left, Word right)
{
	return lanes_blend(lanes, lanes_at_most(lanes->guards, left, right), left, right);
}

static inline Word
lanes_max(const Lanes *lanes, Word left, Word right)
{
	return lanes_blend(lanes, lanes_at_most(lanes->guards, left, right), right, left);
}

#endif
