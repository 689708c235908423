/*
 * svg.h
 *	  Pictures of packings.
 */
#ifndef PACKING_SVG_H
#define PACKING_SVG_H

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

	const char *title; /* may be NULL */
};

/*
 * One SVG document of bounded size, in plain ASCII, with a part for each source
 * (pool). It says what it left out, counting sources that the host did not pass.
 */
extern char *svg_draw(const PictureSource *const *sources, int count, int64_t sources_left_out);

#define SVG_MAX_SOURCES 8
#define SVG_MAX_BINS 48
#define SVG_MAX_SHAPES 4000 /* a rectangle is one, a box three, a vector one for each resource */

#endif
