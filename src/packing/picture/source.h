/*
 * source.h
 *	  What a picture shows, and how the host's names and numbers are written in it.
 */
#ifndef PACKING_PICTURE_SOURCE_H
#define PACKING_PICTURE_SOURCE_H

#include "packing/model/items.h"

typedef struct PictureSource PictureSource;

struct PictureSource
{
	const Spec *spec;
	Tick padding; /* what the host added to each side of items and bins; not drawn */

	/* Everything that could be drawn, in any order and not necessarily sound. */
	const ItemList *items;

	/* UTF-8, not yet escaped; asked only for what is drawn. A label decides the colour. */
	const char *(*label)(const PictureSource *source, const PackItem *item);

	/* A number of ticks along an axis, in the user's units. */
	const char *(*number)(const PictureSource *source, int axis, Tick ticks);

	/* In UTF-8, not yet escaped. Needed only if the spec lists types. */
	const char *(*type_name)(const PictureSource *source, int32_t type);

	const char *title; /* may be NULL */
};

#endif
