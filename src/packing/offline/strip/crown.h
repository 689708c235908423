/*
 * crown.h
 *	  The rectangles that reach highest in a 2-D strip, and the floor that the others leave.
 */
#ifndef PACKING_OFFLINE_STRIP_CROWN_H
#define PACKING_OFFLINE_STRIP_CROWN_H

#include "packing/offline/common/instance.h"
#include "packing/offline/strip/frame.h"
#include "packing/util/sort.h"

/* The upper end of a layout, however large that is. */
typedef struct Summit
{
	const Instance *instance;
	const Layout *layout;
	SortEntry *entries; /* items by falling top edge */
	int32_t count;
	Tick base; /* no other item reaches higher */
} Summit;

typedef struct Crown
{
	int32_t *items;
	int32_t count;
	Tread *floor;
	int32_t treads;
	Tick floor_top;
} Crown;

extern Summit summit_create(const Instance *instance, const Layout *layout, Budget *budget);

/* After items of the summit, and no others, have moved. */
extern void summit_update(Summit *summit, Budget *budget);

/* The given number of the summit's highest items. */
extern Crown crown_of_summit(const Summit *summit, int32_t count, Budget *budget);

/* Every item, over a bare floor. */
extern Crown crown_of_all(const Instance *instance);

#endif
