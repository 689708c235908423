/*
 * sections.c
 *	  Cutting a strip into sections, and keeping the last one at its end.
 *
 * A section should have few enough items that its free boxes fit a record, and
 * be long enough that few holes are lost at its ends.
 */
#include "packing/pool/sections.h"

#include <math.h>
#include <string.h>

#include "packing/pool/ruler.h"
#include "packing/util/sort.h"

#define SECTION_ITEMS 160
#define SECTION_LENGTHS 4 /* of a usual item */

Record *
section_at(Bins *bins, Tick position)
{
	Tick start = position >= bins->top ? bins->top : ruler_floor(bins, RULER_OF_SECTIONS, position);
	Record *section = start >= 0 ? cache_get(&bins->cache, FIRST_SECTION_ID - start) : NULL;

	if (section == NULL || section->end <= position)
		host_fail(FAIL_DAMAGED, "A section of the strip has no record.");
	return section;
}

void
section_count(const Spec *spec, Record *section, const PackItem *item, int sign)
{
	Span inside = record_span(spec, section);
	Span span = item_span(spec, item);
	Tick length = span.end - span.start;

	inside.start = span.start > inside.start ? span.start : inside.start;
	inside.end = span.end < inside.end ? span.end : inside.end;
	section->fill +=
		sign * item_volume(spec, item) * ((double) (inside.end - inside.start) / (double) length);
	section->fill = fmax(0, section->fill);
	if (sign > 0)
		section->weight += (length - section->weight) / section->items;
}

/* Whatever lies near the end is what must move when the strip shrinks. */
double
section_appeal(const Bins *bins, const Record *section)
{
	return 1 - 0.2 * (double) record_span(bins->spec, section).start / ((double) bins->cost + 1);
}

static Record *
create_top(Bins *bins, Tick start)
{
	Record *section = cache_create(&bins->cache, FIRST_SECTION_ID - start, 0);

	section->end = MAX_STRIP_LENGTH;
	ruler_add(bins, RULER_OF_SECTIONS, start);
	bins->top = start;
	return section;
}

static void
drop_top(Bins *bins)
{
	Tick start = bins->top;

	cache_drop(&bins->cache, section_at(bins, start));
	ruler_remove(bins, RULER_OF_SECTIONS, start);
	bins->top = start > 0 ? ruler_floor(bins, RULER_OF_SECTIONS, start - 1) : NO_SECTIONS;
}

static bool
is_complete(const Bins *bins, const Record *top, Tick end)
{
	return top->items >= SECTION_ITEMS && end > bins->top && end < MAX_STRIP_LENGTH &&
		   (end - bins->top) / SECTION_LENGTHS >= top->weight;
}

/* Ends the last section, which has these residents. Those that reach further stay listed. */
static void
finish_top(Bins *bins, Record *top, Tick end, const ItemList *items, Indexes *residents)
{
	int32_t kept = 0;

	top->end = end;
	top->fill = 0;
	top->items = 0;
	for (int32_t at = 0; at < residents->count; at++)
	{
		top->items++;
		section_count(bins->spec, top, items_at(items, residents->at[at]), 1);
	}
	bins_survey(bins, top, items, residents);
	for (int32_t at = 0; at < residents->count; at++)
		if (item_span(bins->spec, items_at(items, residents->at[at])).end > end)
			residents->at[kept++] = residents->at[at];
	residents->count = kept;
}

void
sections_survey(Bins *bins, const ItemList *items)
{
	const Spec *spec = bins->spec;
	SortEntry *order = NEW_ARRAY(SortEntry, items->count);
	Indexes residents = {0};
	int32_t count = 0;
	Tick previous = 0;
	Record *top;

	for (int32_t index = 0; index < items->count; index++)
	{
		const PackItem *item = items_at(items, index);

		host_poll_every(index);
		if (item->bin > 0 && !item_is_flat(spec, item))
			order[count++] = (SortEntry){(uint64_t) item_span(spec, item).start, index};
	}
	sort_entries(order, count);
	while (bins->top != NO_SECTIONS)
		drop_top(bins);
	top = create_top(bins, 0);
	for (int32_t at = 0; at < count; at++)
	{
		Span span = item_span(spec, items_at(items, order[at].index));

		/* Most residents must be new ones, or long items would make the work quadratic. */
		if (span.start > previous && is_complete(bins, top, span.start) &&
			2 * top->items > residents.count)
		{
			finish_top(bins, top, span.start, items, &residents);
			top = create_top(bins, span.start);
		}
		indexes_append(&residents, order[at].index);
		top->weight += (span.end - span.start - top->weight) / ++top->items;
		previous = span.start;
	}
	finish_top(bins, top, MAX_STRIP_LENGTH, items, &residents);
	host_free(residents.at);
	host_free(order);
}

/* Moves the end of a section, beyond which no item lies. */
static void
move_end(Bins *bins, Record *section, Tick end)
{
	const Spec *spec = bins->spec;
	PackItem *beyond = host_alloc_zero(sizeof(PackItem) + 2 * sizeof(Tick) * (size_t) spec->dims);
	Tick start = end < section->end ? end : section->end;

	memcpy(beyond->extent, spec->capacity, sizeof(Tick) * (size_t) spec->dims);
	beyond->extent[spec->dims - 1] -= start;
	item_origin(spec, beyond)[spec->dims - 1] = start;
	section->end = end;
	if (end == MAX_STRIP_LENGTH)
		spec->problem->space->give(spec, &section->ticks, beyond, whole_span(spec));
	else
		spec->problem->space->take(spec, &section->ticks, beyond);
	bins_refile(bins, section);
	host_free(beyond);
}

void
sections_adjust(Bins *bins)
{
	Record *top;

	if (bins->top == NO_SECTIONS)
		return;
	while (bins->top > bins->cost)
	{
		drop_top(bins);
		move_end(bins, section_at(bins, bins->top), MAX_STRIP_LENGTH);
	}
	top = section_at(bins, bins->top);
	if (is_complete(bins, top, bins->cost))
	{
		move_end(bins, top, bins->cost);
		bins_refile(bins, create_top(bins, bins->cost));
	}
}

Tick
strip_extended(Tick start, Tick length)
{
	if (length < 0 || length >= MAX_STRIP_LENGTH - start)
		host_fail(FAIL_LIMIT, "The strip would grow too long to be measured exactly.");
	return start + length;
}

void
sections_find_lowest(Bins *bins, PackItem *item)
{
	const Spec *spec = bins->spec;
	const Record *top = section_at(bins, bins->top);
	int last = spec->dims - 1;
	Request request;

	item->bin = 1;
	item_lay_down(spec, item);
	if (item_is_flat(spec, item))
		return;
	item_origin(spec, item)[last] = bins->cost;
	request_init(&request, spec, item, strip_extended(bins->cost, item->extent[last]) - 1);
	for (;;)
	{
		Hole hole = {.score = INFINITY};

		if (!spec->problem->space->find(spec, &top->ticks, 1, &request, &hole))
			return;
		request_place(&request, spec, &hole, 1, item);
		request.limit = item_span(spec, item).end - 1;
	}
}
