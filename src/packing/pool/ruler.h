/*
 * ruler.h
 *	  Marks along a strip, stored in pieces so that each change touches one record.
 *
 * A position can be marked several times, and 0 is always marked.
 */
#ifndef PACKING_POOL_RULER_H
#define PACKING_POOL_RULER_H

#include "packing/pool/bins.h"

typedef enum Ruler
{
	RULER_OF_ENDS, /* of the items, so that the cost is known when the last one leaves */
	RULER_OF_SECTIONS
} Ruler;

extern void ruler_add(Bins *bins, Ruler ruler, Tick position);
extern void ruler_remove(Bins *bins, Ruler ruler, Tick position);

/* The last mark that is not beyond the position. */
extern Tick ruler_floor(Bins *bins, Ruler ruler, Tick position);

#endif
