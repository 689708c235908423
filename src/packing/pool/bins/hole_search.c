/*
 * hole_search.c
 *	  Finding a hole for an item by looking at a few bins, however many there are.
 *
 * This is best fit, approximated through the store's index. The problem's space
 * methods name some ranges of rooms in which the item is likely to fit tightly. The
 * first few bins of each range are scored, and the best hole among them wins.
 */
#include "packing/pool/bins/hole_search.h"

#include <math.h>

#include "packing/offline/bounds/tally.h"
#include "packing/pool/bins/free_space.h"
#include "packing/pool/bins/groups.h"
#include "packing/pool/bins/sections.h"
#include "packing/space/equal_boxes.h"

/*
 * Bins to look at among those indexed by weight. More find tighter holes, but each is a read.
 * A round figure.
 */
#define BINS_BY_WEIGHT 6

/*
 * Bins with a member of the item's group that a probe passes over. Without a limit, a
 * group that is in most bins would make each search read them all. A round figure.
 */
#define BINS_TO_SKIP 32

/*
 * Room on the axis with the highest load counts this much more than on one with
 * plenty. At 0 arrivals strand room on the scarce axis; far higher, on the others.
 */
#define SCARCITY_PREMIUM 2

/* An estimate in nanoseconds, of a search apart from the bins that it looks into. */
#define SEARCH_WORK 400

typedef struct HoleSearch
{
	Bins *bins;
	HoleRequest request;
	Hole hole;
	const Record *found;

	/* The records from the room "seen_low" up to the key "seen" have been looked into. */
	int64_t seen_low;
	TreapNode seen;
} HoleSearch;

Occupancy
bins_occupancy(Bins *bins, const Record *record, const PackItem *item)
{
	return (Occupancy){
		.type = record->type,
		.closed = record->drained,
		.has_member = bins_have_member(bins, item->group, record->key.id),
		.weight = record->weight,
	};
}

/*
 * Keeps the bin's best hole if it beats the best so far. False if only the item's group
 * is in the way. That is asked last, since the answer may take a read of the bin's items.
 */
static bool
look_into(HoleSearch *search, const Record *record)
{
	Bins *bins = search->bins;
	const Spec *spec = bins->spec;
	const PackItem *item = search->request.item;
	Occupancy occupancy = {
		.type = record->type, .closed = record->drained, .weight = record->weight};
	double fill = record_is_bin(record) ? record->fill : 1; /* no section is to be emptied */
	Hole hole;

	bins_count_look(bins, record);
	hole.score = search->hole.score;
	if (bin_admission(spec, &occupancy, item) != ADMITTED || record->key.id == bins->excluded ||
		!spec->problem->space->find(spec, &record->ticks, fill, &search->request, &hole))
		return true;
	occupancy = bins_occupancy(bins, record, item);
	if (bin_admission(spec, &occupancy, item) != ADMITTED)
		return false;
	search->hole = hole;
	search->found = record;
	return true;
}

/*
 * Bins that hold a member of the item's group do not count toward the probe's limit,
 * but only so many of them are passed over. Probes overlap where there are few bins,
 * so what the probe before has seen is not looked into again.
 */
static void
follow_probe(HoleSearch *search, const Probe *probe, int breadth)
{
	Cursor cursor = cache_seek(&search->bins->cache, probe->low, probe->high);
	bool follows_on = probe->low >= search->seen_low && probe->low <= search->seen.room;
	int64_t left = (int64_t) probe->bins * breadth;
	int64_t skips = (int64_t) BINS_TO_SKIP * breadth;
	const Record *record;

	if (!follows_on)
	{
		search->seen_low = probe->low;
		search->seen = (TreapNode){.room = INT64_MIN};
	}
	for (int64_t seen = 0; (breadth == LOOK_EVERYWHERE ? search->found == NULL : left > 0) &&
						   (record = cursor_next(&cursor)) != NULL;
		 seen++)
	{
		host_poll_every(seen);
		left--;
		if (!treap_precedes(&search->seen, &record->key))
			continue;
		left += !look_into(search, record) && skips-- > 0;
		search->seen.room = record->key.room;
		search->seen.id = record->key.id;
	}
}

static void
follow_probes(HoleSearch *search, int breadth)
{
	const Spec *spec = search->bins->spec;
	Probe probes[MAX_PROBES];
	int count = spec->problem->space->probes(spec, &search->request, probes);

	if (catalogue_has_weights(spec))
		follow_probe(search,
					 &(Probe){ROOM_BY_WEIGHT + search->request.item->weight, INT64_MAX,
							  BINS_BY_WEIGHT, false},
					 breadth);

	/* The probes before the fallbacks, followed to their ends, cover every bin that can have room.
	 */
	for (int at = 0; at < count; at++)
	{
		if (probes[at].fallback && (search->found != NULL || breadth == LOOK_EVERYWHERE))
			break;
		follow_probe(search, &probes[at], breadth);
	}
}

/* The last resort. With it, no shape of items makes the search worse than next fit. */
static void
look_into_newest(HoleSearch *search)
{
	Bins *bins = search->bins;
	const Record *record = NULL;

	if (bins->last_section != NO_SECTIONS)
		record = section_at(bins, bins->last_section);
	else if (bins->newest > 0)
		record = cache_get(&bins->cache, bins->newest);
	if (record != NULL && record_offers_holes(record))
		(void) look_into(search, record);
}

/*
 * The axis with the highest load decides how many bins vectors need, so room left
 * there is the real waste. The premium goes by the 16th power of each axis's load
 * over the highest, which gives it to that axis alone unless another is close.
 * With types, room counts by its value instead.
 */
static void
weigh_axes(const Bins *bins, double *weights)
{
	double sum = 0;

	tally_relative_loads(bins->spec, bins->tally, weights);
	for (int axis = 0; axis < bins->spec->dims; axis++)
	{
		double scarcity = weights[axis];

		for (int squarings = 0; squarings < 4; squarings++)
			scarcity *= scarcity;
		weights[axis] = 1 + SCARCITY_PREMIUM * scarcity;
		if (bins->stock != NULL)
			weights[axis] =
				bins->stock->values.unit[axis] * (double) bins->spec->capacity[axis] + 1e-9;
		sum += weights[axis];
	}
	for (int axis = 0; axis < bins->spec->dims; axis++)
		weights[axis] /= sum;
}

bool
bins_find_hole(Bins *bins, PackItem *item, Tick limit, int breadth)
{
	const Spec *spec = bins->spec;
	HoleSearch search = {.bins = bins, .hole.score = INFINITY, .seen.room = INT64_MIN};
	double weights[MAX_DIMS];

	host_poll();
	bins->work += SEARCH_WORK;
	if (spec->problem->strip && item_is_flat(spec, item))
	{
		item->bin = 1;
		item_put_in_corner(spec, item);
		return item_span(spec, item).end <= limit;
	}
	if (spec->problem->strip ? strip_length(bins) == 0 : bins->in_use == 0)
		return false;
	request_init(&search.request, spec, item, limit);
	if (!spec->problem->geometric && bins->tally != NULL)
	{
		weigh_axes(bins, weights);
		search.request.axis_weights = weights;
	}
	follow_probes(&search, breadth);
	if (search.found == NULL)
		look_into_newest(&search);
	if (search.found != NULL)
		request_place(&search.request, spec, &search.hole, record_bin(search.found),
					  search.found->type, item);
	return search.found != NULL;
}

double
bins_find_hole_in(Bins *bins, const Record *record, PackItem *item)
{
	HoleSearch search = {.bins = bins, .hole.score = INFINITY};

	if (record == NULL || !record_offers_holes(record))
		return INFINITY;
	request_init(&search.request, bins->spec, item, record_span(bins->spec, record).end);
	(void) look_into(&search, record);
	if (search.found != NULL)
		request_place(&search.request, bins->spec, &search.hole, record_bin(record), record->type,
					  item);
	return search.hole.score;
}

/* A record knows only its fill. If that is right by chance, the pattern finds the bin unsuited. */
static bool
holds_only_copies(const Spec *spec, const Record *record, const PackItem *item)
{
	BinType type = catalogue_type(spec, record->type);
	double copies = record->items * type_share(spec, &type, item->extent);

	return record_offers_holes(record) && fabs(record->fill - copies) <= 1e-9 * copies;
}

/* A new bin is taken to be for copies if it is the first, or if the one before has several. */
void
bins_follow_pattern(Bins *bins, PackItem *item)
{
	const Spec *spec = bins->spec;
	const Record *record;
	const Record *sample;
	Ticks empty = {0};

	if (!spec->rotate || spec->problem->strip)
		return;
	record = cache_get(&bins->cache, item->bin);
	record = record != NULL && record->items > 0 ? record : NULL;
	sample = record != NULL || bins->newest == 0 ? record : cache_get(&bins->cache, bins->newest);
	if (bins->in_use > 0 && (sample == NULL || (record == NULL && sample->items < 2) ||
							 !holds_only_copies(spec, sample, item)))
		return;
	spec->problem->space->reset(spec, &empty, whole_bin(spec, item->bin_type));
	equal_boxes_place(spec, record != NULL ? &record->ticks : &empty,
					  record != NULL ? record->items : 0, item);
	host_free(empty.at);
}
