/*
 * sections.c
 *	  Cutting a strip into sections, and keeping the last one at its end.
 *
 * One list of free boxes for a whole strip would be far too long for a record. So
 * the last section is ended, and a new one begun, whenever it has enough items and
 * is long enough. When the strip shrinks, the sections beyond its end are dropped.
 */
#include "packing/pool/bins/sections.h"

#include <math.h>
#include <string.h>

#include "packing/pool/bins/free_space.h"
#include "packing/pool/bins/position_index.h"
#include "packing/util/sort.h"

/*
 * A section has at least this many items, and is at least this many mean items
 * long. Short ones lose the holes that would reach across their ends. Long ones
 * have more free boxes than a record keeps.
 */
#define SECTION_ITEMS 160
#define SECTION_LENGTHS 4

/* How much better, as a share of a bin's fill, a hole at the start is than one at the end. */
#define PREFERENCE_FOR_START 0.2

Record *
section_at(Bins *bins, Tick position)
{
	Tick start = position >= bins->last_section ? bins->last_section
												: position_floor(bins, SECTION_STARTS, position);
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
		section->mean_length += (length - section->mean_length) / section->items;
}

/* Items near the end have to move when the strip shrinks, so holes far from it are better. */
double
section_preference(const Bins *bins, const Record *section)
{
	return 1 - PREFERENCE_FOR_START * (double) record_span(bins->spec, section).start /
				   ((double) strip_length(bins) + 1);
}

static Record *
append_section(Bins *bins, Tick start)
{
	Record *section = cache_create(&bins->cache, FIRST_SECTION_ID - start, 0);

	section->end = MAX_STRIP_LENGTH;
	position_add(bins, SECTION_STARTS, start);
	bins->last_section = start;
	return section;
}

static void
drop_last_section(Bins *bins)
{
	Tick start = bins->last_section;

	cache_drop(&bins->cache, section_at(bins, start));
	position_remove(bins, SECTION_STARTS, start);
	bins->last_section = start > 0 ? position_floor(bins, SECTION_STARTS, start - 1) : NO_SECTIONS;
}

static bool
is_complete(const Bins *bins, const Record *section, Tick end)
{
	return section->items >= SECTION_ITEMS && end > bins->last_section && end < MAX_STRIP_LENGTH &&
		   (end - bins->last_section) / SECTION_LENGTHS >= section->mean_length;
}

/* Ends the last section, which has these residents. Those that reach further stay listed. */
static void
finish_section(Bins *bins, Record *section, Tick end, const ItemList *items, Indexes *residents)
{
	int32_t kept = 0;

	section->end = end;
	section->fill = 0;
	section->items = 0;
	for (int32_t at = 0; at < residents->count; at++)
	{
		section->items++;
		section_count(bins->spec, section, items_at(items, residents->at[at]), 1);
	}
	record_recompute_space(bins, section, items, residents);
	for (int32_t at = 0; at < residents->count; at++)
		if (item_span(bins->spec, items_at(items, residents->at[at])).end > end)
			residents->at[kept++] = residents->at[at];
	residents->count = kept;
}

void
sections_rebuild(Bins *bins, const ItemList *items)
{
	const Spec *spec = bins->spec;
	SortEntry *order = NEW_ARRAY(SortEntry, items->count);
	Indexes residents = {0};
	int32_t count = 0;
	Tick previous = 0;
	Record *section;

	for (int32_t index = 0; index < items->count; index++)
	{
		const PackItem *item = items_at(items, index);

		host_poll_every(index);
		if (item->bin > 0 && !item_is_flat(spec, item))
			order[count++] = (SortEntry){(uint64_t) item_span(spec, item).start, index};
	}
	sort_entries(order, count);
	while (bins->last_section != NO_SECTIONS)
		drop_last_section(bins);
	section = append_section(bins, 0);
	for (int32_t at = 0; at < count; at++)
	{
		Span span = item_span(spec, items_at(items, order[at].index));

		/* Most residents must be new ones, or long items would make the work quadratic. */
		if (span.start > previous && is_complete(bins, section, span.start) &&
			2 * section->items > residents.count)
		{
			finish_section(bins, section, span.start, items, &residents);
			section = append_section(bins, span.start);
		}
		indexes_append(&residents, order[at].index);
		section->mean_length += (span.end - span.start - section->mean_length) / ++section->items;
		previous = span.start;
	}
	finish_section(bins, section, MAX_STRIP_LENGTH, items, &residents);
	host_free(residents.at);
	host_free(order);
}

/* Moves the end of a section, past which no item lies, by taking or giving a box from there on. */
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
		spec->problem->space->give(spec, &section->ticks, beyond, whole_bin(spec, 0));
	else
		spec->problem->space->take(spec, &section->ticks, beyond);
	record_reindex(bins, section);
	host_free(beyond);
}

void
sections_adjust(Bins *bins)
{
	Record *section;

	if (bins->last_section == NO_SECTIONS)
		return;
	while (bins->last_section > strip_length(bins))
	{
		drop_last_section(bins);
		move_end(bins, section_at(bins, bins->last_section), MAX_STRIP_LENGTH);
	}
	section = section_at(bins, bins->last_section);
	if (is_complete(bins, section, strip_length(bins)))
	{
		move_end(bins, section, strip_length(bins));
		record_reindex(bins, append_section(bins, strip_length(bins)));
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
	const Record *section = section_at(bins, bins->last_section);
	int last = spec->dims - 1;
	HoleRequest request;

	item->bin = 1;
	item_put_in_corner(spec, item);
	if (item_is_flat(spec, item))
		return;
	item_origin(spec, item)[last] = strip_length(bins);
	request_init(&request, spec, item, strip_extended(strip_length(bins), item->extent[last]) - 1);
	for (;;)
	{
		Hole hole = {.score = INFINITY};

		if (!spec->problem->space->find(spec, &section->ticks, 1, &request, &hole))
			return;
		request_place(&request, spec, &hole, 1, 0, item);
		request.limit = item_span(spec, item).end - 1;
	}
}
