/*
 * settle.c
 *	  Finding a place for an item by evicting smaller ones, which fit holes more easily.
 */
#include <math.h>

#include "packing/pool/plan.h"
#include "packing/util/sort.h"

#define BREADTH 4
#define RESIDENT_WORK 40

/* The best place found so far for one item. */
typedef struct Eviction
{
	Request request;
	double volume;
	Clearing clearing;
	int32_t bin;
} Eviction;

static double
emptiness(const Bins *bins, const Record *record)
{
	Span span = record_span(bins->spec, record);

	if (record_is_bin(record))
		return 1 - record->fill;
	span.end = span.end < bins->cost ? span.end : bins->cost;
	return span.end > span.start ? 1 - record->fill / (double) (span.end - span.start) : 0;
}

void
plan_list_hosts(Plan *plan)
{
	Cache *cache = &plan->bins->cache;
	Ticks ids = {0};
	SortEntry *order;
	Cursor cursor;

	cache_read_all(cache);
	order = NEW_ARRAY(SortEntry, cache->by_id.count);
	ids.at = NEW_ARRAY(Tick, cache->by_id.count);
	cursor = cache_seek(cache, 0, INT64_MAX);
	for (const Record *record; (record = cursor_next(&cursor)) != NULL; ids.count++)
	{
		host_poll_every(ids.count);
		order[ids.count] =
			(SortEntry){~sort_key_of_double(emptiness(plan->bins, record)), ids.count};
		ids.at[ids.count] = record->key.id;
	}
	sort_entries(order, ids.count);
	ticks_reserve(&plan->hosts, ids.count);
	for (int32_t at = 0; at < ids.count; at++)
		plan->hosts.at[at] = ids.at[order[at].index];
	plan->hosts.count = ids.count;
	plan->next_host = 0;
	host_free(ids.at);
	host_free(order);
}

static bool
is_within(const Plan *plan, const Limits *limits)
{
	return (plan->moved_items == 0 || plan->moved_volume <= limits->moved_volume) &&
		   plan->moved_items <= limits->moved_items && plan->bins->work <= limits->work;
}

bool
plan_put_in_hole(Plan *plan, int32_t entry, Tick end, int breadth)
{
	PackItem *item = item_clone(plan->spec, plan_item(plan, entry));
	bool found = bins_find_hole(plan->bins, item, end, breadth);

	if (found)
		plan_put(plan, entry, item);
	host_free(item);
	return found;
}

/* A large item is dear twice over: it is more to move, and will have to evict others in turn. */
static double
eviction_price(const Plan *plan, int32_t entry, const Eviction *eviction)
{
	double volume = plan->volumes[entry];

	if (volume >= eviction->volume || volume == 0 || plan_is_fixed(plan, entry))
		return INFINITY;
	return volume * (1 + volume / eviction->volume);
}

static bool
is_light_enough(const Plan *plan, const Record *host, const Residents *residents,
				const Eviction *eviction, const Clearing *clearing)
{
	Tick weight = host->weight + eviction->request.item->weight;

	for (int at = 0; at < clearing->count; at++)
		weight -= residents->items[clearing->evicted[at]]->weight;
	return plan->spec->max_weight == 0 || weight <= plan->spec->max_weight;
}

static void
consider_host(Plan *plan, const Record *host, Eviction *eviction)
{
	const Spec *spec = plan->spec;
	const Indexes *crowd = plan_read(plan, host->key.id);
	Residents residents = {NEW_ARRAY(const PackItem *, crowd->count),
						   NEW_ARRAY(double, crowd->count), crowd->count};
	Clearing clearing = eviction->clearing;

	for (int32_t at = 0; at < crowd->count; at++)
	{
		residents.items[at] = plan_item(plan, crowd->at[at]);
		residents.prices[at] = eviction_price(plan, crowd->at[at], eviction);
	}
	plan->bins->work += (int64_t) RESIDENT_WORK * crowd->count * spec->dims;
	if (spec->problem->space->clear(spec, &host->ticks, record_span(spec, host), &residents,
									&eviction->request, &clearing) &&
		is_light_enough(plan, host, &residents, eviction, &clearing))
	{
		for (int at = 0; at < clearing.count; at++)
			clearing.evicted[at] = crowd->at[clearing.evicted[at]];
		eviction->clearing = clearing;
		eviction->bin = record_bin(host);
	}
	host_free(residents.prices);
	host_free((void *) residents.items);
}

/* The hosts take turns, within the emptier part of a long list. */
static void
find_eviction(Plan *plan, Eviction *eviction, int hosts)
{
	int32_t round = plan->hosts.count / 2 > hosts ? plan->hosts.count / 2 : plan->hosts.count;

	for (int32_t seen = 0; hosts > 0 && seen < round; seen++)
	{
		int64_t id = plan->hosts.at[plan->next_host++ % round];
		const Record *host = cache_get(&plan->bins->cache, id);

		host_poll();
		plan->next_host %= round;
		plan->bins->work += RESIDENT_WORK;
		if (host == NULL || host->key.room < 0 || id == plan->bins->shunned ||
			record_span(plan->spec, host).start >= eviction->request.limit ||
			bins_have_member(plan->bins, eviction->request.item->group, id))
			continue;
		consider_host(plan, host, eviction);
		hosts--;
	}
}

static bool
evict_for(Plan *plan, int32_t entry, const Limits *limits, Indexes *hand)
{
	PackItem *item = item_clone(plan->spec, plan_item(plan, entry));
	Eviction eviction = {.clearing.hole.score = INFINITY};

	eviction.volume = plan->volumes[entry];
	request_init(&eviction.request, plan->spec, item, limits->end);
	if (eviction.volume > 0)
		find_eviction(plan, &eviction, limits->hosts);
	for (int at = 0; at < eviction.clearing.count; at++)
	{
		plan_lift(plan, eviction.clearing.evicted[at]);
		indexes_append(hand, eviction.clearing.evicted[at]);
	}
	if (eviction.bin != 0)
	{
		request_place(&eviction.request, plan->spec, &eviction.clearing.hole, eviction.bin, item);
		plan_put(plan, entry, item);
	}
	host_free(item);
	return eviction.bin != 0;
}

void
plan_sort_largest_first(const Plan *plan, Indexes *entries)
{
	SortEntry *order = NEW_ARRAY(SortEntry, entries->count);

	for (int32_t at = 0; at < entries->count; at++)
		order[at] =
			(SortEntry){~sort_key_of_double(plan->volumes[entries->at[at]]), entries->at[at]};
	sort_entries(order, entries->count);
	for (int32_t at = 0; at < entries->count; at++)
		entries->at[at] = order[at].index;
	host_free(order);
}

static int32_t
take_largest(const Plan *plan, Indexes *hand)
{
	int32_t largest = hand->at[0];

	for (int32_t at = 1; at < hand->count; at++)
		if (plan->volumes[hand->at[at]] > plan->volumes[largest])
			largest = hand->at[at];
	plan->bins->work += RESIDENT_WORK * hand->count;
	indexes_remove(hand, largest);
	return largest;
}

bool
plan_put_in_spare_bin(Plan *plan, int32_t entry)
{
	PackItem *item = item_clone(plan->spec, plan_item(plan, entry));

	item->bin = plan_spare_bin(plan);
	item_lay_down(plan->spec, item);
	if (item->bin != 0)
		plan_put(plan, entry, item);
	host_free(item);
	return plan_item(plan, entry)->bin != 0;
}

bool
plan_settle(Plan *plan, int32_t entry, const Limits *limits)
{
	Indexes hand = {0};
	bool settled = true;

	indexes_append(&hand, entry);
	while (settled && hand.count > 0)
	{
		entry = take_largest(plan, &hand);
		settled = is_within(plan, limits) &&
				  (plan_put_in_hole(plan, entry, limits->end, BREADTH) ||
				   evict_for(plan, entry, limits, &hand) ||
				   (!plan->spec->problem->strip && plan_put_in_spare_bin(plan, entry)));
	}
	host_free(hand.at);
	return settled && is_within(plan, limits);
}
