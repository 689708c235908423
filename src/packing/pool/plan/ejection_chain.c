/*
 * ejection_chain.c
 *	  Finding a place for an item by evicting smaller ones, which fit holes more easily.
 *
 * This is an ejection chain. It keeps a list of unplaced items, and always takes the
 * largest. If there is a hole for it, it goes there. If not, a few of the emptier
 * bins are searched for the cheapest set of smaller items whose place it could take,
 * and those join the list. Since the items on the list only get smaller, it ends.
 */
#include "packing/pool/plan/ejection_chain.h"

#include <math.h>

#include "packing/pool/bins/hole_search.h"

/* Of the search for holes. A hole costs no further move, so look wider than arrivals do. */
#define FIRST_BREADTH 1
#define BREADTH 4

/* An estimate in nanoseconds, for weighing one resident on one axis. */
#define RESIDENT_WORK 40

/* The best place found so far for one item. */
typedef struct EvictionSearch
{
	HoleRequest request;
	Volume volume;
	Eviction eviction;
	const Record *target; /* NULL until a place is found */
} EvictionSearch;

static bool
is_within(Plan *plan, const Limits *limits)
{
	bool too_many = plan->moved_items > limits->moved_items;
	bool too_long = plan->bins->work > limits->work;

	if (plan->moved_items > 0 && plan->moved_volume > limits->moved_volume)
		return false;
	plan->out_of_moves |= too_many;
	plan->out_of_work |= too_long;
	return !too_many && !too_long;
}

/* It grows faster than the volume, since a large item will have to evict others in turn. */
static double
eviction_penalty(const Plan *plan, int32_t entry, const EvictionSearch *search)
{
	Volume volume = plan->volumes[entry];

	if (volume >= search->volume || volume == 0 || plan_is_fixed(plan, entry))
		return INFINITY;
	return plan_move_volume(plan, entry) + volume * volume / search->volume;
}

static bool
admits_after_eviction(const Plan *plan, const Record *target, const Residents *residents,
					  const EvictionSearch *search, const Eviction *eviction)
{
	Occupancy occupancy = bins_occupancy(plan->bins, target, search->request.item);

	for (int at = 0; at < eviction->count; at++)
		occupancy.weight -= residents->items[eviction->evicted[at]]->weight;
	return bin_admission(plan->spec, &occupancy, search->request.item) == ADMITTED;
}

static void
consider_target(Plan *plan, const Record *target, EvictionSearch *search)
{
	const Spec *spec = plan->spec;
	const Indexes *contents = plan_read(plan, target->key.id);
	Residents residents = {NEW_ARRAY(const PackItem *, contents->count),
						   NEW_ARRAY(double, contents->count), contents->count};
	Eviction eviction = search->eviction;

	for (int32_t at = 0; at < contents->count; at++)
	{
		residents.items[at] = plan_item(plan, contents->at[at]);
		residents.penalties[at] = eviction_penalty(plan, contents->at[at], search);
	}
	plan->bins->work += (int64_t) RESIDENT_WORK * contents->count * spec->dims;
	if (spec->problem->space->find_eviction(spec, &target->ticks, record_region(spec, target),
											&residents, &search->request, &eviction) &&
		admits_after_eviction(plan, target, &residents, search, &eviction))
	{
		for (int at = 0; at < eviction.count; at++)
			eviction.evicted[at] = contents->at[eviction.evicted[at]];
		search->eviction = eviction;
		search->target = target;
	}
	host_free(residents.penalties);
	host_free((void *) residents.items);
}

/* Looks into the next few targets. They take turns, within the emptier half of a long list. */
static void
find_eviction(Plan *plan, EvictionSearch *search, int targets)
{
	int32_t round =
		plan->targets.count / 2 > targets ? plan->targets.count / 2 : plan->targets.count;

	for (int32_t seen = 0; targets > 0 && seen < round; seen++)
	{
		int64_t id = plan->targets.at[plan->next_target++ % round];
		const Record *target = cache_get(&plan->bins->cache, id);

		host_poll();
		plan->next_target %= round;
		plan->bins->work += RESIDENT_WORK;
		if (target == NULL || !record_offers_holes(target) || id == plan->bins->excluded ||
			record_span(plan->spec, target).start >= search->request.limit ||
			bins_occupancy(plan->bins, target, search->request.item).has_member)
			continue;
		consider_target(plan, target, search);
		targets--;
	}
}

static bool
evict_for(Plan *plan, int32_t entry, const Limits *limits, Indexes *unplaced)
{
	PackItem *item = item_clone(plan->spec, plan_item(plan, entry));
	EvictionSearch search = {.eviction.hole.score = INFINITY};
	bool found;
	int32_t bin;
	int32_t type;

	search.volume = plan->volumes[entry];
	request_init(&search.request, plan->spec, item, limits->end);
	if (search.volume > 0)
		find_eviction(plan, &search, limits->targets);

	/* The target's record goes if all its items are evicted. */
	found = search.target != NULL;
	bin = found ? record_bin(search.target) : 0;
	type = found ? search.target->type : 0;
	for (int at = 0; at < search.eviction.count; at++)
	{
		plan_unplace(plan, search.eviction.evicted[at]);
		indexes_append(unplaced, search.eviction.evicted[at]);
	}
	if (found)
	{
		request_place(&search.request, plan->spec, &search.eviction.hole, bin, type, item);
		plan_put(plan, entry, item);
	}
	host_free(item);
	return found;
}

static int32_t
take_largest(const Plan *plan, Indexes *unplaced)
{
	int32_t largest = unplaced->at[0];

	for (int32_t at = 1; at < unplaced->count; at++)
		if (plan->volumes[unplaced->at[at]] > plan->volumes[largest])
			largest = unplaced->at[at];
	plan->bins->work += RESIDENT_WORK * unplaced->count;
	indexes_remove(unplaced, largest);
	return largest;
}

bool
plan_place_by_ejection(Plan *plan, int32_t entry, const Limits *limits)
{
	Indexes unplaced = {0};
	bool placed = true;

	indexes_append(&unplaced, entry);
	while (placed && unplaced.count > 0)
	{
		entry = take_largest(plan, &unplaced);
		placed =
			is_within(plan, limits) &&
			((FIRST_BREADTH > 0 && plan_put_in_hole(plan, entry, limits->end, FIRST_BREADTH)) ||
			 (BREADTH > FIRST_BREADTH && plan_put_in_hole(plan, entry, limits->end, BREADTH)) ||
			 evict_for(plan, entry, limits, &unplaced) ||
			 (!plan->spec->problem->strip && !limits->no_new_bins &&
			  plan_put_in_spare_bin(plan, entry)));
	}
	host_free(unplaced.at);
	return placed && is_within(plan, limits);
}
