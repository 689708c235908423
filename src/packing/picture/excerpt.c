/*
 * excerpt.c
 *	  Chooses the part of a packing that a picture has room for.
 *
 * Items are sorted by bin, and each bin that is drawn becomes a panel. A strip is
 * cut into a few stretches of equal length, with a panel for each.
 */
#include "packing/picture/excerpt.h"

#include <math.h>

#include "packing/model/catalogue.h"
#include "packing/util/sort.h"

/* A longer strip is drawn at a smaller scale instead. */
#define MAX_STRETCHES 6

typedef uint64_t (*ItemKey)(const Spec *spec, const PackItem *item);

static uint64_t
by_arrival(const Spec *spec, const PackItem *item)
{
	(void) spec;
	return sort_key_of_int(item->arrival);
}

static uint64_t
by_bin(const Spec *spec, const PackItem *item)
{
	(void) spec;
	return sort_key_of_int(item->bin);
}

/* The largest items of a bin come first, and those nearest the start of a strip. */
static uint64_t
by_drawing_priority(const Spec *spec, const PackItem *item)
{
	if (spec->problem->strip)
		return sort_key_of_int(item_origin(spec, item)[spec->dims - 1]);
	return ~sort_key_of_double(spec_volume(spec, item->extent));
}

static void
sort_items(const Spec *spec, const PackItem **items, int32_t count, ItemKey key)
{
	SortEntry *entries = NEW_ARRAY(SortEntry, count);
	const PackItem **before = NEW_ARRAY(const PackItem *, count);

	for (int32_t i = 0; i < count; i++)
	{
		host_poll_every(i);
		before[i] = items[i];
		entries[i] = (SortEntry){key(spec, items[i]), i};
	}
	sort_entries(entries, count);
	for (int32_t i = 0; i < count; i++)
		items[i] = before[entries[i].index];
	host_free((void *) before);
	host_free(entries);
}

/*
 * Lists the items by bin and then by arrival, without those whose bin number or
 * type is invalid. Returns how many.
 */
static int32_t
list_by_bin(const PictureSource *source, const PackItem **listed)
{
	int32_t count = 0;

	for (int32_t i = 0; i < source->items->count; i++)
	{
		const PackItem *item = items_at(source->items, i);

		host_poll_every(i);
		if ((source->spec->problem->strip ? item->bin == 1 : item->bin >= 1) &&
			item->bin_type >= 0 && item->bin_type < catalogue_size(source->spec))
			listed[count++] = item;
	}
	sort_items(source->spec, listed, count, by_arrival);
	sort_items(source->spec, listed, count, by_bin);
	return count;
}

static Bounds
whole_bin(const Panel *panel)
{
	const PictureSource *source = panel->source;
	Bounds bounds = {{0}, {0}};

	for (int axis = 0; source->spec->problem->geometric && axis < source->spec->dims; axis++)
		bounds.high[axis] = fmax((double) (panel->capacity[axis] - source->padding), 1);
	return bounds;
}

/* How far along the strip the first "count" items of a panel reach. */
static Tick
farthest_end(const Panel *panel, int32_t count)
{
	const Spec *spec = panel->source->spec;
	Tick farthest = panel->source->padding;

	for (int32_t i = 0; i < count; i++)
	{
		const PackItem *item = panel->items[i];
		Tick end;

		host_poll_every(i);
		if (!__builtin_add_overflow(item_origin(spec, item)[spec->dims - 1],
									item->extent[spec->dims - 1], &end) &&
			end > farthest && end <= MAX_STRIP_LENGTH)
			farthest = end;
	}
	return farthest - panel->source->padding;
}

/* Replaces the strip's one panel with equal stretches of it. */
static void
cut_strip(Excerpt *excerpt, const View *view)
{
	Panel strip = excerpt->panels[0];
	int along = strip.source->spec->dims - 1;
	double length = fmax((double) farthest_end(&strip, strip.drawn), 1);
	double width = 0;

	for (int axis = 0; axis < along; axis++)
		width = fmax(width, strip.viewport.high[axis]);
	excerpt->length = farthest_end(&strip, strip.count);
	excerpt->panel_count = (int) fmin(ceil(length / (view->stretch * width)), MAX_STRETCHES);
	for (int i = 0; i < excerpt->panel_count; i++)
	{
		excerpt->panels[i] = strip;
		excerpt->panels[i].viewport.low[along] = length * i / excerpt->panel_count;
		excerpt->panels[i].viewport.high[along] = length * (i + 1) / excerpt->panel_count;
		excerpt->panels[i].frame = excerpt->panels[i].viewport;
	}
}

static void
take_bin(Excerpt *excerpt, Panel panel, int32_t max_items)
{
	panel.type = panel.items[0]->bin_type;
	panel.capacity = catalogue_type(panel.source->spec, panel.type).capacity;
	panel.viewport = whole_bin(&panel);
	panel.drawn = panel.count < max_items ? panel.count : max_items;
	sort_items(panel.source->spec, panel.items, panel.count, by_drawing_priority);
	excerpt->panels[excerpt->panel_count++] = panel;
	excerpt->bins_drawn++;
	excerpt->items_drawn += panel.drawn;
}

static void
frame_bins(Excerpt *excerpt)
{
	Bounds frame = {{0}, {0}};

	for (int i = 0; i < excerpt->panel_count; i++)
		for (int axis = 0; axis < MAX_BOX_DIMS; axis++)
			frame.high[axis] = fmax(frame.high[axis], excerpt->panels[i].viewport.high[axis]);
	for (int i = 0; i < excerpt->panel_count; i++)
		excerpt->panels[i].frame = frame;
}

Excerpt
excerpt_choose(const PictureSource *source, const View *view, int max_bins, int32_t max_items)
{
	const PackItem **listed = NEW_ARRAY(const PackItem *, source->items->count);
	int32_t count = list_by_bin(source, listed);
	Excerpt excerpt = {.panels = NEW_ARRAY(Panel, max_bins + MAX_STRETCHES)};

	for (int32_t first = 0, end = 0; first < count; first = end, excerpt.bins++)
	{
		Panel panel = {.source = source, .bin = listed[first]->bin, .items = listed + first};

		for (; end < count && listed[end]->bin == panel.bin; end++)
			host_poll_every(end);
		panel.count = end - first;
		if (first == 0 || (excerpt.bins < max_bins && end <= max_items))
			take_bin(&excerpt, panel, max_items);
	}
	frame_bins(&excerpt);
	if (source->spec->problem->strip && count > 0)
		cut_strip(&excerpt, view);
	return excerpt;
}
