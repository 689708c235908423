/*
 * bins.c
 *	  Putting items into records and lifting them out.
 */
#include "packing/pool/bins.h"

#include <math.h>

#include "packing/pool/ruler.h"
#include "packing/pool/sections.h"
#include "packing/util/sort.h"

/* While a survey is under way, free boxes that later items will cut must not crowd out the rest. */
#define SURVEY_SLACK 3

#define BULK 20000
#define CRAMMED_ITEMS 32

#define CHANGE_WORK 150
#define TICK_WORK 5

void
bins_init(Bins *bins, const Spec *spec, Store *store)
{
	*bins = (Bins){.spec = spec, .frontier = 1, .top = NO_SECTIONS};
	cache_init(&bins->cache, spec, store);
	bins_begin_call(bins, store);
}

void
bins_begin_call(Bins *bins, Store *group_source)
{
	bins->group_source = group_source;
	bins->members = id_map_create();
	bins->shunned = 0;
	bins->work = 0;
}

void
bins_refile(Bins *bins, Record *record)
{
	const Spec *spec = bins->spec;
	bool empty_bin = record_is_bin(record) && record->items == 0;

	bins->work += CHANGE_WORK + TICK_WORK * record->ticks.count;
	if (record->items == 0)
	{
		record->fill = 0;
		record->weight = 0;
		record->stale = 0;
		spec->problem->space->reset(spec, &record->ticks, record_span(spec, record));
	}
	if (record->hold != HOLD_NONE)
	{
		record->ticks.count = 0;
		cache_update(&bins->cache, record, ROOM_HELD - record->hold);
	}
	else if (empty_bin && !record->drained)
		bins_give_back(bins, record);
	else
	{
		if (spec->problem->space->trim(spec, &record->ticks, 1) || record->stale > 0)
			record->stale += record->stale < MAX_ITEMS;
		cache_update(&bins->cache, record,
					 record->drained ? ROOM_DRAINED : bins_room(bins, record));
	}
}

Record *
bins_first_under(Bins *bins, const PackItem *item)
{
	const Spec *spec = bins->spec;

	if (!spec->problem->strip)
		return cache_get(&bins->cache, item->bin);
	if (bins->top == NO_SECTIONS || item_is_flat(spec, item))
		return NULL;
	return section_at(bins, item_span(spec, item).start);
}

Record *
bins_next_under(Bins *bins, const PackItem *item, const Record *record)
{
	if (record_is_bin(record) || item_span(bins->spec, item).end <= record->end)
		return NULL;
	return section_at(bins, record->end);
}

/* Everything about an item that a record counts, apart from its space. */
static void
count_item(Bins *bins, Record *record, const PackItem *item, int sign)
{
	const Spec *spec = bins->spec;

	if (record->items + sign < 0 || record->items + sign > MAX_ITEMS)
		host_fail(FAIL_DAMAGED, "The record of bin %d does not count its items.", item->bin);
	record->items += sign;
	if (!record_is_bin(record))
	{
		section_count(spec, record, item, sign);
		return;
	}
	bins->cost += (record->items > 0) - (record->items - sign > 0);
	record->fill = fmax(0, record->fill + sign * item_volume(spec, item));
	record->weight += spec->max_weight > 0 ? sign * item->weight : 0;
	if (record->weight < 0 || record->weight > spec->max_weight || bins->cost < 0)
		host_fail(FAIL_DAMAGED, "The record of bin %d does not match its items.", item->bin);
}

static void
mark_end(Bins *bins, const PackItem *item)
{
	Tick end = item_span(bins->spec, item).end;

	ruler_add(bins, RULER_OF_ENDS, end);
	bins->cost = end > bins->cost ? end : bins->cost;
}

void
bins_put(Bins *bins, const PackItem *item)
{
	const Spec *spec = bins->spec;
	Record *record;

	bins_count_member(bins, item, 1);
	if (spec->problem->strip)
		mark_end(bins, item);
	record = spec->problem->strip ? bins_first_under(bins, item) : bins_claim(bins, item->bin);
	for (; record != NULL; record = bins_next_under(bins, item, record))
	{
		count_item(bins, record, item, 1);
		if (record->hold == HOLD_NONE)
			spec->problem->space->take(spec, &record->ticks, item);
		bins_refile(bins, record);
	}
}

void
bins_lift(Bins *bins, const PackItem *item)
{
	const Spec *spec = bins->spec;
	Record *next = bins_first_under(bins, item);

	if (next == NULL && !spec->problem->strip)
		host_fail(FAIL_DAMAGED, "Bin %d holds items, but has no record.", item->bin);
	bins_count_member(bins, item, -1);
	while (next != NULL)
	{
		Record *record = next;

		next = bins_next_under(bins, item, record);
		count_item(bins, record, item, -1);
		if (record->hold == HOLD_NONE)
			spec->problem->space->give(spec, &record->ticks, item, record_span(spec, record));
		bins_refile(bins, record);
	}
	if (spec->problem->strip)
	{
		Tick end = item_span(spec, item).end;

		ruler_remove(bins, RULER_OF_ENDS, end);
		if (end == bins->cost)
			bins->cost = ruler_floor(bins, RULER_OF_ENDS, end);
	}
}

void
bins_survey(Bins *bins, Record *record, const ItemList *items, const Indexes *residents)
{
	const Spec *spec = bins->spec;
	const SpaceMethods *space = spec->problem->space;

	record->hold = HOLD_NONE;
	record->stale = 0;
	space->reset(spec, &record->ticks, record_span(spec, record));
	for (int32_t at = 0; at < residents->count; at++)
	{
		if (at % 16 == 0)
			host_poll();
		space->take(spec, &record->ticks, items_at(items, residents->at[at]));
		record->stale |= space->trim(spec, &record->ticks, SURVEY_SLACK);
		bins->work += TICK_WORK / 2 * record->ticks.count;
	}
	bins_refile(bins, record);
}

/* The slivers between many tightly packed boxes take long to find, and are of little use. */
static bool
is_crammed(const Spec *spec, const Record *record, const ItemList *items)
{
	return spec->problem->geometric && items->count >= BULK && record->items >= CRAMMED_ITEMS &&
		   record->fill >= (spec->dims > 2 ? 0.9 : 0.98);
}

static void
fill_bin(Bins *bins, const ItemList *items, const Indexes *residents, Hold hold)
{
	Record *record = bins_claim(bins, items_at(items, residents->at[0])->bin);

	host_poll();
	for (int32_t at = 0; at < residents->count; at++)
		count_item(bins, record, items_at(items, residents->at[at]), 1);
	record->hold = hold;
	if (hold == HOLD_NONE && !is_crammed(bins->spec, record, items))
	{
		bins_survey(bins, record, items, residents);
		return;
	}
	record->ticks.count = 0;
	record->stale = 1;
	bins_refile(bins, record);
}

/* By bin, or along a strip by where the items end. */
static SortEntry *
sort_placed(const Spec *spec, const ItemList *items, int32_t *count)
{
	SortEntry *order = NEW_ARRAY(SortEntry, items->count);

	*count = 0;
	for (int32_t index = 0; index < items->count; index++)
	{
		const PackItem *item = items_at(items, index);

		host_poll_every(index);
		if (item->bin > 0)
			order[(*count)++] = (SortEntry){
				(uint64_t) (spec->problem->strip ? item_span(spec, item).end : item->bin), index};
	}
	sort_entries(order, *count);
	return order;
}

void
bins_fill(Bins *bins, const ItemList *items, Hold hold)
{
	int32_t count;
	SortEntry *order = sort_placed(bins->spec, items, &count);
	Indexes residents = {0};

	for (int32_t at = 0; at < count; at++)
	{
		const PackItem *item = items_at(items, order[at].index);

		host_poll_every(at);
		if (bins->spec->problem->strip)
		{
			bins_put(bins, item);
			sections_adjust(bins);
			continue;
		}
		bins_count_member(bins, item, 1);
		indexes_append(&residents, order[at].index);
		if (at + 1 == count || order[at + 1].key != order[at].key)
		{
			fill_bin(bins, items, &residents, hold);
			residents.count = 0;
		}
	}
	host_free(residents.at);
	host_free(order);
}

void
bins_reset(Bins *bins, const ItemList *items, Hold hold)
{
	Indexes drained = {0};

	cache_clear(&bins->cache, &drained);
	bins->cost = 0;
	bins->frontier = 1;
	bins->top = NO_SECTIONS;
	bins->pieces = 0;
	bins_begin_call(bins, NULL);
	for (int32_t at = 0; at < drained.count && !bins->spec->problem->strip; at++)
	{
		Record *record = bins_claim(bins, drained.at[at]);

		record->drained = true;
		bins_refile(bins, record);
	}
	bins->newest = 0;
	bins_fill(bins, items, hold);
	if (bins->spec->problem->strip && hold == HOLD_NONE)
		sections_survey(bins, items);

	/* The store gave the drained bins in no order, and the frontier must not show which. */
	(void) bins_spare(bins, 0);
}
