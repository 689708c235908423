/*
 * offers.h
 *	  The subsets of a bag in order of worth, with a table that rules most gaps out at a glance.
 */
#ifndef PACKING_OFFLINE_VECTOR_OFFERS_H
#define PACKING_OFFLINE_VECTOR_OFFERS_H

#include "packing/offline/vector/bag.h"

/* A grade is a worth on a coarse scale. */
#define GRADE_SHIFT 14
#define GRADES ((BIN_WORTH >> GRADE_SHIFT) + 1)

/* The tables are written this many grades at a time. */
#define GRADE_BLOCK 16

typedef struct Offers
{
	/* By rising worth, so the empty subset is the first. */
	uint64_t marks[MAX_SUBSETS];
	float weights[MAX_SUBSETS];
	uint16_t members[MAX_SUBSETS];

	/* For each grade, of the offers that are of no higher one. */
	uint8_t count[GRADES + GRADE_BLOCK];
	float heaviest[GRADES + GRADE_BLOCK];
} Offers;

extern void offers_build(Offers *offers, const Bag *bag);

#endif
