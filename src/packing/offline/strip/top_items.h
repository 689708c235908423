/*
 * top_items.h
 *	  The rectangles that reach highest in a 2-D strip, and the floor that the others leave.
 */
#ifndef PACKING_OFFLINE_STRIP_TOP_ITEMS_H
#define PACKING_OFFLINE_STRIP_TOP_ITEMS_H

#include "packing/offline/common/instance.h"
#include "packing/offline/strip/skyline_fill.h"
#include "packing/util/sort.h"

/* The upper end of a layout, however large that is. */
typedef struct HeightRanking
{
	const Instance *instance;
	const Layout *layout;
	SortEntry *entries; /* items by falling top edge */
	int32_t count;
	Tick base; /* no other item reaches higher */
} HeightRanking;

typedef struct TopItems
{
	int32_t *items;
	int32_t count;
	Segment *floor;
	int32_t segments;
	Tick floor_top;
} TopItems;

extern HeightRanking height_ranking_create(const Instance *instance, const Layout *layout,
										   Budget *budget);

/* After items of the ranking, and no others, have moved. */
extern void height_ranking_update(HeightRanking *ranking, Budget *budget);

/* The given number of the ranking's highest items. */
extern TopItems top_items_select(const HeightRanking *ranking, int32_t count, Budget *budget);

/* Every item, over a bare floor. */
extern TopItems top_items_all(const Instance *instance);

#endif
