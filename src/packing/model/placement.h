/*
 * placement.h
 *	  Small questions about an item and the place that it has.
 */
#ifndef PACKING_MODEL_PLACEMENT_H
#define PACKING_MODEL_PLACEMENT_H

#include "packing/model/space.h"

/* A bin's whole last axis. */
static inline Span
whole_span(const Spec *spec)
{
	return (Span){0, spec->capacity[spec->dims - 1]};
}

/* Boxes only. */
static inline Span
item_span(const Spec *spec, const PackItem *item)
{
	Tick start = item_origin(spec, item)[spec->dims - 1];

	return (Span){start, start + item->extent[spec->dims - 1]};
}

static inline double
item_volume(const Spec *spec, const PackItem *item)
{
	return spec_volume(spec, item->extent);
}

/* Whether it is a box with a zero side. */
extern bool item_is_flat(const Spec *spec, const PackItem *item);

/* Whether the item is placed, within the walls. */
extern bool item_is_inside(const Spec *spec, const PackItem *item);

/* Fails with FAIL_DAMAGED unless it is. */
extern void item_check_stored(const Spec *spec, const PackItem *item);

/* Fails with FAIL_ARGUMENT unless an empty bin could take the item. */
extern void item_check_size(const Spec *spec, const PackItem *item);

/* Whether two items could not be in one bin as they are placed, whatever else is there. */
extern bool items_clash(const Spec *spec, const PackItem *one, const PackItem *other);

extern bool same_place(const Spec *spec, const PackItem *one, const PackItem *other);
extern bool same_size(const Spec *spec, const PackItem *one, const PackItem *other);
extern void copy_place(const Spec *spec, PackItem *to, const PackItem *from);

/* Turns an item to fit, as short along a strip as it can be, and puts it in the corner. */
extern void item_lay_down(const Spec *spec, PackItem *item);

extern void request_init(Request *request, const Spec *spec, const PackItem *item, Tick limit);
extern void request_place(const Request *request, const Spec *spec, const Hole *hole, int32_t bin,
						  PackItem *item);

/* A copy in the current arena. */
extern PackItem *item_clone(const Spec *spec, const PackItem *item);
extern ItemList items_clone(const ItemList *items);

/* Puts the items from "first" on in order of arrival, which no store promises. */
extern void items_sort_by_arrival(ItemList *items, int32_t first);

/* The indexes of the items, by falling volume. */
extern Indexes items_largest_first(const Spec *spec, const ItemList *items);

#endif
