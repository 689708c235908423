/*
 * sections.c
 *	  Cutting a strip into sections, and keeping the last one at its end.
 *
 * One list of free boxes for a whole strip would be far too long for a record. So
 * the last section is ended, and a new one begun, whenever it has enough items and
 * is long enough. When the strip shrinks, the sections beyond its end are dropped.
 * Sections in the middle are split or merged when the items in them change in size.
 *
 * A section knows only the free boxes within it. So that a hole across a border is
 * not lost, a section reaches into the next by about the length of an item.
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

/*
 * How many mean items long the overlap is. A longer one finds more holes, but more
 * items lie in two sections, and so change two records.
 */
#define OVERLAP_LENGTHS 1.5

/* A section is split at this many times the least items and length. Less would split too often. */
#define CROWDING 3

/* How much better, as a share of a bin's fill, a hole at the start is than one at the end. */
#define PREFERENCE_FOR_START 0.2

/* Sections that are being cut from a list of items in order of their starts. */
typedef struct Cutting
{
	Bins *bins;
	const ItemList *items;
	SortEntry *order;
	int32_t count;
	Indexes residents; /* of the section in hand, so far */
	Tick clear;		   /* the end of the section before it */
	Tick limit;		   /* the start of the first section that is not being replaced */
} Cutting;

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

static Record *
section_before(Bins *bins, const Record *section)
{
	return section_start(section) > 0 ? section_at(bins, section_start(section) - 1) : NULL;
}

Record *
section_first_at(Bins *bins, Tick position)
{
	Record *section = section_at(bins, position);
	Record *before = section_before(bins, section);

	return before != NULL && before->end > position ? before : section;
}

Tick
section_limit(Bins *bins, const Record *section)
{
	Tick limit = section->end;

	if (limit < MAX_STRIP_LENGTH)
		limit = position_floor(bins, SECTION_STARTS, limit);
	if (limit <= section_start(section))
		host_fail(FAIL_DAMAGED, "A section of the strip is followed by none.");
	return limit;
}

/* Notes the start of an item that comes from far back, in place of a later one if need be. */
static void
count_far_start(Record *section, Tick start, int sign)
{
	Tick *starts = section->far_starts;
	int32_t latest = 0;

	for (int32_t at = 0; at < section->far_count; at++)
	{
		if (sign < 0 && starts[at] == start)
		{
			starts[at] = starts[--section->far_count];
			return;
		}
		latest = starts[at] > starts[latest] ? at : latest;
	}
	if (sign < 0 || (section_start(section) - start) / NEAR_LENGTHS <= section->mean_length)
		return;
	if (section->far_count < FAR_STARTS)
		starts[section->far_count++] = start;
	else if (start < starts[latest])
		starts[latest] = start;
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
	if (span.start < inside.start)
		count_far_start(section, span.start, sign);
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
create_section(Bins *bins, Tick start)
{
	Record *section = cache_create(&bins->cache, FIRST_SECTION_ID - start, 0);

	section->end = MAX_STRIP_LENGTH;
	position_add(bins, SECTION_STARTS, start);
	bins->last_section = start > bins->last_section ? start : bins->last_section;
	return section;
}

static void
drop_section(Bins *bins, Tick start)
{
	host_poll();
	cache_drop(&bins->cache, section_at(bins, start));
	position_remove(bins, SECTION_STARTS, start);
	if (start == bins->last_section)
		bins->last_section =
			start > 0 ? position_floor(bins, SECTION_STARTS, start - 1) : NO_SECTIONS;
}

/* Whether it has the items and the length for so many sections, if the next starts at "limit". */
static bool
suffices_for(const Record *section, Tick limit, int sections)
{
	return section->items / sections >= SECTION_ITEMS && limit > section_start(section) &&
		   (limit - section_start(section)) / SECTION_LENGTHS / sections >= section->mean_length;
}

bool
section_is_crowded(Bins *bins, const Record *section)
{
	return section->items / CROWDING >= SECTION_ITEMS && section->end < MAX_STRIP_LENGTH &&
		   suffices_for(section, section_limit(bins, section), CROWDING);
}

bool
section_is_sparse(Bins *bins, const Record *section)
{
	return section->items < SECTION_ITEMS / 2 &&
		   section_limit(bins, section) < bins->last_section &&
		   section->items + section_at(bins, section->end)->items < SECTION_ITEMS;
}

/*
 * Where a section ends if the next starts at "limit"; at most halfway to "bound".
 * The overlap is a distance between ends of items, so an item that is set against
 * the section's end gets an origin in the units that the sizes have.
 */
static Tick
end_for(Bins *bins, const Record *section, Tick limit, Tick bound)
{
	Tick most = (limit - section_start(section)) / 2;
	double wanted = fmin(OVERLAP_LENGTHS * (double) section->mean_length, (double) most / 2);
	Tick overlap = limit - position_floor(bins, ITEM_ENDS, limit - (Tick) wanted);

	return overlap <= most && overlap <= (bound - limit) / 2 ? limit + overlap : limit;
}

Tick
section_best_end(Bins *bins, const Record *section)
{
	Tick end;

	if (section->end == MAX_STRIP_LENGTH)
		return section->end;
	end = end_for(bins, section, section_limit(bins, section),
				  section_limit(bins, section_at(bins, section->end)));
	return end > section_limit(bins, section) ? end : section->end;
}

static Span
span_at(const Cutting *cutting, int32_t at)
{
	return item_span(cutting->bins->spec, items_at(cutting->items, cutting->order[at].index));
}

/* Ends the section, which has the residents so far and the items from "next" on that reach it. */
static void
finish_section(Cutting *cutting, Record *section, Tick end, int32_t next)
{
	Indexes *residents = &cutting->residents;
	int32_t count = residents->count;

	for (; next < cutting->count && span_at(cutting, next).start < end; next++)
		indexes_append(residents, cutting->order[next].index);
	section->end = end;
	section->fill = 0;
	section->items = 0;
	section->far_count = 0;
	section->mean_length = 0;

	/* Backward, so that the mean length is known by the time the items from far back come. */
	for (int32_t at = residents->count; at-- > 0;)
	{
		section->items++;
		section_count(cutting->bins->spec, section, items_at(cutting->items, residents->at[at]), 1);
	}
	record_recompute_space(cutting->bins, section, cutting->items, residents);
	residents->count = count;
	cutting->clear = end;
}

/* Ends the section where this item starts, and returns the next one. */
static Record *
cut_before(Cutting *cutting, Record *section, int32_t at)
{
	Bins *bins = cutting->bins;
	Indexes *residents = &cutting->residents;
	Tick cut = span_at(cutting, at).start;
	int32_t kept = 0;

	finish_section(cutting, section, end_for(bins, section, cut, cutting->limit), at);
	for (int32_t old = 0; old < residents->count; old++)
		if (item_span(bins->spec, items_at(cutting->items, residents->at[old])).end > cut)
			residents->at[kept++] = residents->at[old];
	residents->count = kept;
	return create_section(bins, cut);
}

/* While it is being cut, a section counts only the items that start in it. */
static bool
may_cut_before(const Cutting *cutting, const Record *section, int32_t at)
{
	Tick cut = span_at(cutting, at).start;

	/* Most residents must be new ones, or long items would make the work quadratic. */
	return suffices_for(section, cut, 1) && cut > span_at(cutting, at - 1).start &&
		   cut > cutting->clear && cut < cutting->limit &&
		   2 * section->items > cutting->residents.count &&
		   cutting->count - at >= SECTION_ITEMS / 2 &&
		   (cutting->limit - cut) / SECTION_LENGTHS >= section->mean_length / 2;
}

void
sections_recut(Bins *bins, Record *first, const Record *last, Tick end, const ItemList *items,
			   const Indexes *residents)
{
	const Record *before = section_before(bins, first);
	Cutting cutting = {.bins = bins,
					   .items = items,
					   .order = NEW_ARRAY(SortEntry, residents->count),
					   .count = residents->count,
					   .clear = before != NULL ? before->end : 0,
					   .limit = section_limit(bins, last)};
	Record *section = first;

	for (int32_t at = 0; at < cutting.count; at++)
		cutting.order[at] =
			(SortEntry){(uint64_t) item_span(bins->spec, items_at(items, residents->at[at])).start,
						residents->at[at]};
	sort_entries(cutting.order, cutting.count);
	for (Tick start = section_start(last); start > section_start(first);
		 start = position_floor(bins, SECTION_STARTS, start - 1))
		drop_section(bins, start);
	section->items = 0;
	for (int32_t at = 0; at < cutting.count; at++)
	{
		Span span = span_at(&cutting, at);

		if (may_cut_before(&cutting, section, at))
			section = cut_before(&cutting, section, at);
		indexes_append(&cutting.residents, cutting.order[at].index);
		if (span.start >= section_start(section))
			section->mean_length +=
				(span.end - span.start - section->mean_length) / ++section->items;
	}
	finish_section(&cutting, section, end, cutting.count);

	/* If no cut was possible, this keeps the next changes from trying again. */
	if (section_is_crowded(bins, section))
		section->mean_length = (cutting.limit - section_start(section)) / SECTION_LENGTHS;
	host_free(cutting.residents.at);
	host_free(cutting.order);
}

void
sections_rebuild(Bins *bins, const ItemList *items)
{
	Indexes residents = {0};
	Record *section;

	for (int32_t index = 0; index < items->count; index++)
	{
		host_poll_every(index);
		if (items_at(items, index)->bin > 0 && !item_is_flat(bins->spec, items_at(items, index)))
			indexes_append(&residents, index);
	}
	section = create_section(bins, 0);
	sections_recut(bins, section, section, MAX_STRIP_LENGTH, items, &residents);
	host_free(residents.at);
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
	Tick length = strip_length(bins);
	Record *section;

	if (bins->last_section == NO_SECTIONS)
		return;
	while (bins->last_section > length)
	{
		drop_section(bins, bins->last_section);
		move_end(bins, section_at(bins, bins->last_section), MAX_STRIP_LENGTH);
	}
	section = section_at(bins, bins->last_section);
	if (suffices_for(section, length, 1) && length < MAX_STRIP_LENGTH &&
		section_first_at(bins, length - 1) == section)
	{
		move_end(bins, section, end_for(bins, section, length, MAX_STRIP_LENGTH));
		record_reindex(bins, create_section(bins, length));
	}
}

Tick
strip_extended(Tick start, Tick length)
{
	if (length < 0 || length >= MAX_STRIP_LENGTH - start)
		host_fail(FAIL_LIMIT, "The strip would grow too long to be measured exactly.");
	return start + length;
}

/* Gives the item the section's place that ends earliest, if any ends within the request's limit. */
static void
lower_into(const Spec *spec, const Record *section, HoleRequest *request, PackItem *item)
{
	for (;;)
	{
		Hole hole = {.score = INFINITY};

		if (!spec->problem->space->find(spec, &section->ticks, 1, request, &hole))
			return;
		request_place(request, spec, &hole, 1, 0, item);
		request->limit = item_span(spec, item).end - 1;
	}
}

void
sections_find_lowest(Bins *bins, PackItem *item)
{
	const Spec *spec = bins->spec;
	int last = spec->dims - 1;
	HoleRequest request;

	item->bin = 1;
	item_put_in_corner(spec, item);
	if (item_is_flat(spec, item))
		return;
	item_origin(spec, item)[last] = strip_length(bins);
	request_init(&request, spec, item, strip_extended(strip_length(bins), item->extent[last]) - 1);
	lower_into(spec, section_at(bins, bins->last_section), &request, item);
	if (bins->last_section > 0)
		lower_into(spec, section_at(bins, bins->last_section - 1), &request, item);
}
