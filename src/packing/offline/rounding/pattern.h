/*
 * pattern.h
 *	  Layouts of one bin with slots for rounded sizes: the configurations of the LP.
 */
#ifndef PACKING_OFFLINE_ROUNDING_PATTERN_H
#define PACKING_OFFLINE_ROUNDING_PATTERN_H

#include "packing/offline/rounding/size_classes.h"

#define MAX_PATTERN_GRIDS 384

/* Slots of one class in the corner of a free region, whose rest is cut off axis by axis. */
typedef struct SlotGrid
{
	int32_t region;
	int32_t size_class;
	int32_t copies[MAX_BOX_DIMS];
	uint8_t cuts[MAX_BOX_DIMS];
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

/* With room for any template. */
extern Pattern pattern_create(void);
extern FreeRegions free_regions_create(const Spec *spec);

extern void free_regions_reset(FreeRegions *regions, const Spec *spec);

/* Takes the grid's region, adds what is left of it, and returns what the slots cover. */
extern Region free_regions_carve(FreeRegions *regions, const SizeClasses *classes,
								 const SlotGrid *grid);

/* Counts the slots of each class. */
extern void pattern_slots(const Pattern *pattern, const SizeClasses *classes, int32_t *slots);

/*
 * Puts waiting members into the template's slots in the bin, and returns how
 * many. Leaves the regions that are free, those of unused grids among them.
 */
extern int32_t pattern_fill(const Pattern *pattern, SizeClasses *classes, int32_t bin,
							FreeRegions *regions);

#endif
