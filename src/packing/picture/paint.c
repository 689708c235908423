/*
 * paint.c
 *	  Draws an item's colour, label and tooltip, which are the same in every view.
 */
#include "packing/picture/paint.h"

#include <math.h>

#include "packing/util/work.h"

#define HUES 9

/* In pixels, chosen by eye. */
#define LARGEST_FONT 11.0
#define SMALLEST_FONT 6.5
#define LABEL_MARGIN 3.0
#define SHORTEST_LABEL 5 /* characters; no label is cut shorter than this */

typedef struct FittedLabel
{
	Text text;
	Face face;
	bool turned;
	double font; /* 0 if it does not fit */
} FittedLabel;

/* Mixes two colours: "from" at a share of 0, and "to" at 1. */
static uint32_t
blend(uint32_t from, uint32_t to, double share)
{
	uint32_t colour = 0;

	for (int shift = 0; shift < 24; shift += 8)
		colour |= (uint32_t) ((1 - share) * (from >> shift & 0xff) + share * (to >> shift & 0xff))
				  << shift;
	return colour;
}

/* Hashes the label alone, so that an item keeps its colour as others come and go. */
static uint32_t
label_colour(const char *label)
{
	static const uint32_t wheel[HUES] = {0xf08a84, 0xf7ad6b, 0xf5d76e, 0xb5d67a, 0x78c9a0,
										 0x6cc5d4, 0x7faaea, 0xab9be6, 0xe39bcb};
	Random random = {0};
	int64_t hue;
	uint32_t colour;

	for (; *label; label++)
		random.state = random_next(&random) ^ (unsigned char) *label;
	hue = random_below(&random, HUES);
	colour = blend(wheel[hue], wheel[(hue + 1) % HUES], random_fraction(&random));
	return blend(colour, 0xffffff, 0.4 * random_fraction(&random));
}

static void
add_size(Markup *markup, const PictureSource *source, const PackItem *item)
{
	const Spec *spec = source->spec;

	for (int axis = 0; axis < spec->dims; axis++)
	{
		Tick side = item->extent[axis];

		if (axis > 0)
			markup_add(markup, "%s", spec->problem->geometric ? " &#215; " : ", ");
		markup_add_string(
			markup,
			source->number(source, axis, side > source->padding ? side - source->padding : 0));
	}
}

Paint
paint_begin(Markup *markup, const PictureSource *source, const PackItem *item)
{
	const char *label = source->label(source, item);
	Paint paint = {markup, text_from_utf8(label), label_colour(label)};

	host_poll();
	markup_add(markup, "<g><title>");
	markup_add_text(markup, &paint.label);
	markup_add(markup, ": ");
	add_size(markup, source, item);
	markup_add(markup, "%s</title>", item->pinned ? ", pinned" : "");
	return paint;
}

void
paint_end(const Paint *paint)
{
	markup_add(paint->markup, "</g>\n");
}

void
paint_outline(Markup *markup, const Face *face)
{
	double x = face->width * face->along[0];
	double y = face->width * face->along[1];

	markup_add(markup, "d=\"M%.2f %.2fl%.2f %.2f %.2f %.2f %.2f %.2fz\"", face->x, face->y, x, y,
			   face->height * face->down[0], face->height * face->down[1], 0 - x, 0 - y);
}

void
paint_face(const Paint *paint, const Face *face, double light)
{
	double thinnest = fmin(face->width, face->height);

	markup_add(paint->markup, "<path ");
	paint_outline(paint->markup, face);
	markup_add(paint->markup, " fill=\"#%06x\"", blend(0, paint->colour, light));

	/* The usual outline would be all that is seen of a small item. */
	markup_add(paint->markup, "%s/>", thinnest < 5 ? " stroke-width=\".2\"" : "");
}

static double
fitting_font(const Text *text, const Face *face)
{
	double by_width = (face->width - LABEL_MARGIN) / text_width(text);

	return fmin(LARGEST_FONT, fmin(by_width, face->height - 1));
}

/* The same face, with text that runs upward. */
static Face
turned(const Face *face)
{
	return (Face){.x = face->x + face->height * face->down[0],
				  .y = face->y + face->height * face->down[1],
				  .along = {0 - face->down[0], 0 - face->down[1]},
				  .down = {face->along[0], face->along[1]},
				  .width = face->height,
				  .height = face->width};
}

/* Turns the label upward if that helps, then shortens it until a readable font fits. */
static FittedLabel
fit_label(const Paint *paint, const Face *face)
{
	FittedLabel fit = {.text = paint->label, .face = *face};

	if (fit.text.length == 0)
		return fit;
	fit.turned = fitting_font(&fit.text, face) < SMALLEST_FONT + 1 && face->height > face->width;
	if (fit.turned)
		fit.face = turned(face);
	while (fitting_font(&fit.text, &fit.face) < SMALLEST_FONT && fit.text.length > SHORTEST_LABEL)
		text_shorten(&fit.text);
	if (fitting_font(&fit.text, &fit.face) >= SMALLEST_FONT)
		fit.font = fitting_font(&fit.text, &fit.face);
	return fit;
}

Size
paint_label_size(const Paint *paint, const Face *face)
{
	FittedLabel fit = fit_label(paint, face);
	double length = fit.font * text_width(&fit.text);

	return fit.turned ? (Size){fit.font, length} : (Size){length, fit.font};
}

void
paint_label(const Paint *paint, const Face *face)
{
	FittedLabel fit = fit_label(paint, face);
	const Face *place = &fit.face;

	if (fit.font == 0)
		return;
	markup_add(paint->markup,
			   "<text transform=\"matrix(%.3g %.3g %.3g %.3g %.1f %.1f)\" x=\"%.1f\" y=\"%.1f\" "
			   "font-size=\"%.1f\" stroke=\"none\">",
			   place->along[0], place->along[1], place->down[0], place->down[1], place->x, place->y,
			   place->width / 2, place->height / 2 + 0.35 * fit.font, fit.font);
	markup_add_text(paint->markup, &fit.text);
	markup_add(paint->markup, "</text>");
}
