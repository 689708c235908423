/*
 * holes.c
 *	  Finding a hole for an item by looking at a few bins, however many there are.
 */
#include <math.h>

#include "packing/offline/bounds/tally.h"
#include "packing/pool/bins.h"
#include "packing/pool/sections.h"

/* A bin that will run out of weight first is filed from here on, by the weight that is left. */
#define ROOM_BY_WEIGHT (MAX_ROOM + 1)
#define BINS_BY_WEIGHT 6

/* Room on the axis with the highest load is worth this much more than on one with plenty. */
#define SCARCITY_PREMIUM 2

#define SEARCH_WORK 400
#define LOOK_WORK 30

typedef struct Hunt
{
	Bins *bins;
	Request request;
	Hole hole;
	const Record *found;
} Hunt;

int64_t
bins_room(const Bins *bins, const Record *record)
{
	const Spec *spec = bins->spec;
	Tick left = spec->max_weight - record->weight;

	if (spec->max_weight > 0 && left < record->weight / (record->items + 1) &&
		(double) left < (1 - record->fill) * (double) spec->max_weight)
		return ROOM_BY_WEIGHT + left;
	return spec->problem->space->room(spec, &record->ticks);
}

bool
bins_admit(Bins *bins, const Record *record, const PackItem *item)
{
	Tick max_weight = bins->spec->max_weight;

	return (max_weight == 0 || item->weight <= max_weight - record->weight) &&
		   !bins_have_member(bins, item->group, record->key.id);
}

static void
look_into(Hunt *hunt, const Record *record)
{
	Bins *bins = hunt->bins;
	const Spec *spec = bins->spec;
	double fill = record_is_bin(record) ? record->fill : section_appeal(bins, record);

	if (record->key.id == bins->shunned || !bins_admit(bins, record, hunt->request.item))
		return;
	bins->work += LOOK_WORK + record->ticks.count;
	if (spec->problem->space->find(spec, &record->ticks, fill, &hunt->request, &hunt->hole))
		hunt->found = record;
}

/* Bins that the item's group rules out are not counted; there are only as many as it has members.
 */
static void
follow_probe(Hunt *hunt, const Probe *probe, int breadth)
{
	Cursor cursor = cache_seek(&hunt->bins->cache, probe->low, probe->high);
	int64_t left = (int64_t) probe->bins * breadth;
	const Record *record;

	for (int64_t seen = 0; (breadth == LOOK_EVERYWHERE ? hunt->found == NULL : left > 0) &&
						   (record = cursor_next(&cursor)) != NULL;
		 seen++)
	{
		host_poll_every(seen);
		if (bins_have_member(hunt->bins, hunt->request.item->group, record->key.id))
			continue;
		look_into(hunt, record);
		left--;
	}
}

static void
follow_probes(Hunt *hunt, int breadth)
{
	const Spec *spec = hunt->bins->spec;
	Probe probes[MAX_PROBES];
	int count = spec->problem->space->probes(spec, &hunt->request, probes);

	if (spec->max_weight > 0)
		follow_probe(
			hunt,
			&(Probe){ROOM_BY_WEIGHT + hunt->request.item->weight, INT64_MAX, BINS_BY_WEIGHT, false},
			breadth);
	for (int at = 0; at < count && !(probes[at].fallback && hunt->found != NULL); at++)
		follow_probe(hunt, &probes[at], breadth);
}

/* Whatever the shape of the items, this keeps the search from doing worse than next fit. */
static void
look_into_newest(Hunt *hunt)
{
	Bins *bins = hunt->bins;
	const Record *record = NULL;

	if (bins->top != NO_SECTIONS)
		record = section_at(bins, bins->top);
	else if (bins->newest > 0)
		record = cache_get(&bins->cache, bins->newest);
	if (record != NULL && record->key.room >= 0)
		look_into(hunt, record);
}

/*
 * The axis with the highest load decides how many bins vectors need, so room left
 * there is the real waste. The 16th power singles it out, but for a near tie.
 */
static void
value_axes(const Bins *bins, double *worth)
{
	double sum = 0;

	tally_relative_loads(bins->spec, bins->tally, worth);
	for (int axis = 0; axis < bins->spec->dims; axis++)
	{
		double scarcity = worth[axis];

		for (int squarings = 0; squarings < 4; squarings++)
			scarcity *= scarcity;
		worth[axis] = 1 + SCARCITY_PREMIUM * scarcity;
		sum += worth[axis];
	}
	for (int axis = 0; axis < bins->spec->dims; axis++)
		worth[axis] /= sum;
}

bool
bins_find_hole(Bins *bins, PackItem *item, Tick limit, int breadth)
{
	const Spec *spec = bins->spec;
	Hunt hunt = {.bins = bins, .hole.score = INFINITY};
	double worth[MAX_DIMS];

	host_poll();
	bins->work += SEARCH_WORK;
	if (spec->problem->strip && item_is_flat(spec, item))
	{
		item->bin = 1;
		item_lay_down(spec, item);
		return item_span(spec, item).end <= limit;
	}
	if (bins_with_members(bins, item->group) >= bins->cost)
		return false;
	request_init(&hunt.request, spec, item, limit);
	if (!spec->problem->geometric && bins->tally != NULL)
	{
		value_axes(bins, worth);
		hunt.request.worth = worth;
	}
	if (breadth == LOOK_EVERYWHERE)
		follow_probe(&hunt, &(Probe){0, INT64_MAX, 0, false}, breadth);
	else
		follow_probes(&hunt, breadth);
	if (hunt.found == NULL)
		look_into_newest(&hunt);
	if (hunt.found != NULL)
		request_place(&hunt.request, spec, &hunt.hole, record_bin(hunt.found), item);
	return hunt.found != NULL;
}
