/*
 * bars.c
 *	  Draws a bin of vectors, as a stacked bar for each resource.
 *
 * Each item has a segment in every bar, in its own colour. Below a bar stand the
 * bin's load and its capacity.
 */
#include <math.h>

#include "packing/picture/panel.h"

/* In pixels, chosen by eye. LONE_BAR is the width if there is only one resource. */
#define BAR_HEIGHT 180.0
#define BAR_GAP 4.0
#define WIDEST_BAR 52.0
#define LONE_BAR 80.0
#define FOOT_LINE 12.0

typedef struct Bars
{
	const Panel *panel;
	Markup *markup;
	double width;		   /* of each */
	Tick filled[MAX_DIMS]; /* by the items so far */
} Bars;

/* The y coordinate up to which the bar is filled so far. */
static double
level(const Bars *bars, int axis)
{
	double share = (double) bars->filled[axis] / fmax(1, (double) bars->panel->capacity[axis]);

	return BAR_HEIGHT * (1 - fmin(share, 1));
}

/* Adds a demand on top of a bar, and returns its segment. */
static Face
stack_demand(Bars *bars, int axis, Tick demand)
{
	double bottom = level(bars, axis);

	if (demand > 0 && __builtin_add_overflow(bars->filled[axis], demand, &bars->filled[axis]))
		bars->filled[axis] = INT64_MAX;
	return upright_face(axis * (bars->width + BAR_GAP), level(bars, axis), bars->width,
						bottom - level(bars, axis));
}

static void
draw_item(Bars *bars, const PackItem *item)
{
	Paint paint = paint_begin(bars->markup, bars->panel->source, item);

	for (int axis = 0; axis < bars->panel->source->spec->dims; axis++)
	{
		Face face = stack_demand(bars, axis, item->extent[axis]);

		if (face.height == 0)
			continue;
		paint_face(&paint, &face, 1);
		paint_label(&paint, &face);
	}
	paint_end(&paint);
}

/* Fills a bar from "bottom" up to "top". */
static void
draw_plain(const Bars *bars, int axis, double top, double bottom, const char *fill)
{
	markup_add(bars->markup,
			   "<rect x=\"%.2f\" y=\"%.2f\" width=\"%.2f\" height=\"%.2f\" fill=\"%s\" "
			   "stroke=\"" WALL_STROKE "\"/>\n",
			   axis * (bars->width + BAR_GAP), top, bars->width, bottom - top, fill);
}

/* The items that are left out make one grey block, so the bar is still as full as the bin. */
static void
draw_rest(Bars *bars, int axis)
{
	const Panel *panel = bars->panel;
	double bottom = level(bars, axis);

	for (int32_t i = panel->drawn; i < panel->count; i++)
	{
		host_poll_every(i);
		stack_demand(bars, axis, panel->items[i]->extent[axis]);
	}
	if (panel->drawn < panel->count)
		draw_plain(bars, axis, level(bars, axis), bottom, "#adb5bd");
}

/* Writes a number under a bar, after the text "lead", in a font small enough to fit. */
static void
draw_foot_line(const Bars *bars, int axis, int line, const char *lead, Tick ticks)
{
	const PictureSource *source = bars->panel->source;
	Text text = text_from_utf8(source->number(source, axis, ticks));
	double font = fmin(10, bars->width / (text_width(&text) + (*lead ? 1.4 : 0)));

	markup_add(bars->markup,
			   "<text x=\"%.1f\" y=\"%.1f\" font-size=\"%.1f\" stroke=\"none\" fill=\"" FAINT_TEXT
			   "\">%s",
			   axis * (bars->width + BAR_GAP) + bars->width / 2, BAR_HEIGHT + line * FOOT_LINE + 1,
			   font, lead);
	markup_add_text(bars->markup, &text);
	markup_add(bars->markup, "</text>\n");
}

static Size
draw_bars(const Panel *panel, Markup *markup)
{
	const Spec *spec = panel->source->spec;
	double widest = spec->dims == 1 ? LONE_BAR : WIDEST_BAR;
	Bars bars = {panel, markup, fmin(widest, (PAGE_WIDTH + BAR_GAP) / spec->dims - BAR_GAP), {0}};

	for (int axis = 0; axis < spec->dims; axis++)
		draw_plain(&bars, axis, 0, BAR_HEIGHT, EMPTY_FILL);
	for (int32_t i = 0; i < panel->drawn; i++)
		draw_item(&bars, panel->items[i]);
	for (int axis = 0; axis < spec->dims; axis++)
	{
		draw_rest(&bars, axis);
		draw_foot_line(&bars, axis, 1, "", bars.filled[axis]);
		draw_foot_line(&bars, axis, 2, "of ", panel->capacity[axis]);
	}
	return (Size){spec->dims * (bars.width + BAR_GAP) - BAR_GAP, BAR_HEIGHT + 2 * FOOT_LINE + 2};
}

static int
one_for_each_resource(const Spec *spec)
{
	return spec->dims;
}

const View bars_view = {one_for_each_resource, 0, draw_bars};
