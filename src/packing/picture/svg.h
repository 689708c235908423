/*
 * svg.h
 *	  Pictures of packings.
 */
#ifndef PACKING_SVG_H
#define PACKING_SVG_H

#include "packing/picture/source.h"

/*
 * One SVG document of bounded size, in plain ASCII, with a part for each source. It
 * says what it left out, including "sources_left_out" that the caller did not pass.
 */
extern char *svg_draw(const PictureSource *const *sources, int count, int64_t sources_left_out);

/* These bound a document's size. They are round figures. */
#define SVG_MAX_SOURCES 8
#define SVG_MAX_BINS 48
#define SVG_MAX_SHAPES 4000 /* a rectangle is one, a box three, a vector one for each resource */

#endif
