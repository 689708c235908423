/*
 * pattern.h
 *	  Patterns: arrangements of one bin, with slots for boxes of rounded sizes.
 *
 * A pattern is a column of the LP in pattern_lp.c. It is a sequence of grids, each
 * a block of equal slots in the corner of a free region. Guillotine cuts, which go
 * all the way across, divide the rest of that region into new ones.
 */
#ifndef PACKING_OFFLINE_ROUNDING_PATTERN_H
#define PACKING_OFFLINE_ROUNDING_PATTERN_H

#include "packing/offline/rounding/size_classes.h"

/* Bounds a pattern's memory. A bin that could take more grids is left partly empty. */
#define MAX_PATTERN_GRIDS 384

/* A block of slots for one size class. */
typedef struct SlotGrid
{
	int32_t region; /* the free region in whose corner it lies */
	int32_t size_class;
	int32_t copies[MAX_BOX_DIMS]; /* slots along each axis */
	uint8_t cuts[MAX_BOX_DIMS];	  /* the axes, in the order in which the rest is cut off */
	uint8_t turn;
} SlotGrid;

typedef struct Pattern
{
	int32_t count;
	SlotGrid *grids;
} Pattern;

/* Disjoint free parts of a bin. One that is taken has a first side of 0. */
typedef struct FreeRegions
{
	int32_t count;
	Region *at;
} FreeRegions;

/* Both allocate enough for the largest pattern. */
extern Pattern pattern_create(void);
extern FreeRegions free_regions_create(const Spec *spec);

/* Makes the whole bin the only free region. */
extern void free_regions_reset(FreeRegions *regions, const Spec *spec);

/* Takes the grid's region, adds what is left of it, and returns what the slots cover. */
extern Region free_regions_carve(FreeRegions *regions, const SizeClasses *classes,
								 const SlotGrid *grid);

/* Counts the slots of each class. */
extern void pattern_slots(const Pattern *pattern, const SizeClasses *classes, int32_t *slots);

/*
 * Puts unplaced members of the classes into the pattern's slots in this bin, and
 * returns how many. Afterwards "regions" holds the free space, including grids that
 * got no piece.
 */
extern int32_t pattern_fill(const Pattern *pattern, SizeClasses *classes, int32_t bin,
							FreeRegions *regions);

#endif
