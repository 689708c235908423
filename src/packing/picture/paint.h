/*
 * paint.h
 *	  What an item looks like in every view: its colour, its label and its tooltip.
 */
#ifndef PACKING_PAINT_H
#define PACKING_PAINT_H

#include "packing/picture/markup.h"
#include "packing/picture/source.h"

typedef struct Paint
{
	Markup *markup;
	Text label;
	uint32_t colour; /* 0xRRGGBB, light enough for dark text */
} Paint;

typedef struct Size
{
	double width;
	double height;
} Size;

/* A parallelogram on the page, which is a rectangle seen from some angle. */
typedef struct Face
{
	double x, y;	 /* the corner at which text would start */
	double along[2]; /* the unit direction of text */
	double down[2];	 /* and of its lines */
	double width;	 /* along */
	double height;	 /* down */
} Face;

/* Open and close an item's SVG group. Its tooltip covers all that is drawn in between. */
extern Paint paint_begin(Markup *markup, const PictureSource *source, const PackItem *item);
extern void paint_end(const Paint *paint);

/* Writes the face as the attribute "d" of an SVG path. */
extern void paint_outline(Markup *markup, const Face *face);

/* "light" is 1 for the item's own colour, and less for a face in the shade. */
extern void paint_face(const Paint *paint, const Face *face, double light);

/* Turns, shrinks or shortens the label to fit, and leaves it out where that fails. */
extern void paint_label(const Paint *paint, const Face *face);

/* How much of the middle of the face the label would take. */
extern Size paint_label_size(const Paint *paint, const Face *face);

static inline Face
upright_face(double x, double y, double width, double height)
{
	return (Face){x, y, {1, 0}, {0, 1}, width, height};
}

#endif
