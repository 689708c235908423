/*
 * top_items.h
 *	  Selecting the highest rectangles of a 2-D strip for repacking.
 */
#ifndef PACKING_OFFLINE_STRIP_TOP_ITEMS_H
#define PACKING_OFFLINE_STRIP_TOP_ITEMS_H

#include "packing/offline/common/instance.h"
#include "packing/offline/strip/skyline_fill.h"
#include "packing/util/sort.h"

/* The items of a layout that reach highest, kept sorted from one round to the next. */
typedef struct HeightRanking
{
	const Instance *instance;
	const Layout *layout;
	SortEntry *entries; /* items by falling top edge */
	int32_t count;
	Tick base; /* no other item reaches higher */
} HeightRanking;

/* The items to repack, and the skyline of the rest, which is their floor. */
typedef struct TopItems
{
	int32_t *items;
	int32_t count;
	Segment *floor;
	int32_t segments; /* of the floor */
	Tick floor_top;	  /* its greatest height */
} TopItems;

extern HeightRanking height_ranking_create(const Instance *instance, const Layout *layout,
										   Budget *budget);

/* Sorts the ranking again after its items, and no others, have moved. */
extern void height_ranking_update(HeightRanking *ranking, Budget *budget);

/* The given number of the ranking's highest items. */
extern TopItems top_items_select(const HeightRanking *ranking, int32_t count, Budget *budget);

/* Every item, over a flat floor at height 0. */
extern TopItems top_items_all(const Instance *instance);

#endif
