/*
 * cuts.h
 *	  Instances cut from full bins, whose optimum is therefore known.
 */
#ifndef TEST_CUTS_H
#define TEST_CUTS_H

#include "packing/model/items.h"
#include "packing/util/work.h"

typedef enum CutStyle
{
	CUT_ANYWHERE,	 /* guillotine cuts at any place, so sizes vary widely */
	CUT_NEAR_MIDDLE, /* which gives sides on either side of a half, a quarter and so on */
	CUT_SLIVERS,	 /* mostly along one axis, which differs from bin to bin */
	CUT_PINWHEELS,	 /* five boxes around a centre, which no guillotine cuts */
	CUT_STYLES
} CutStyle;

/* A strip's sides leave out its length. */
extern Spec spec_of_sides(const struct Problem *problem, int dims, const Tick *sides);

/* Appends about this many boxes that fill one of the given size. Under rotation they are turned. */
extern void cut_into_boxes(const Spec *spec, const Tick *size, CutStyle style, int32_t pieces,
						   Random *random, ItemList *items);

/* Likewise cubes that fill a cube; fewer if its side has too few small divisors. */
extern void cut_into_cubes(const Spec *spec, Tick side, int32_t pieces, Random *random,
						   ItemList *items);

#endif
