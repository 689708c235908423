/*
 * consolidate_strip.c
 *	  Shortening a strip by moving the items at its end into holes further in.
 *
 * Each trial takes the item that reaches furthest, and places it by an ejection chain
 * so that it ends most of an item's length earlier. Trials are kept once the strip is
 * shorter, or once there are many, since a wide strip has more items at its end than
 * one step may move.
 * The item's volume is what it saves in the long run, and so sets what may move for it.
 *
 * Only the items near the end are read, and those of a few sections in which the
 * chains may evict. These targets are the roomiest of a sample, and are read only
 * once an item has found no hole. The search stops at an item that it cannot move.
 */
#include "packing/pool/repack/consolidate_strip.h"

#include <math.h>
#include <string.h>

#include "packing/pool/bins/bins.h"
#include "packing/pool/bins/position_index.h"
#include "packing/pool/bins/sections.h"
#include "packing/pool/plan/plan_strip.h"
#include "packing/util/work.h"

/*
 * An item is tried this many times. Before each attempt but the first, so many more
 * targets are read, and the oldest beyond the most are dropped. More of each find
 * cheaper evictions, and use up a burst's work sooner. On a glyph cache, half and twice
 * these values differed by less than 0.5% of the length.
 */
#define ATTEMPTS 4
#define NEW_TARGETS 3
#define MOST_TARGETS 10

/*
 * A target is the one with the most room, by its key in the index, among this many
 * sections drawn at random. Taking it from the top of the index returns to the same few
 * sections: on a glyph cache 32 gave a strip 0.5% longer than 4 did, and 2 about the same.
 */
#define SAMPLE 4

/*
 * An item must end this many mean lengths before the strip's end. Less lets more items
 * find a place, but they soon move again. On a glyph cache, 1 instead gave a tenth fewer
 * moves and a strip 0.1% longer.
 */
#define BAND 0.75

/*
 * So many items are moved off the end for good, though others still reach as far. With
 * more, fewer moves are in vain, but a step must afford them all to make progress.
 */
#define MOST_PENDING 16

/* Estimates in nanoseconds: of looking at an entry, and at the record of a section. */
#define ENTRY_WORK 10
#define SECTION_WORK 3000

/* Reading that takes no more than this is never put off. It is about that of a usual section. */
#define LEAST_READING 300000

/* Reading an item takes at least twice as many units of work as its entry takes bytes. */
#define WORK_FOR_BYTE 2

typedef struct Shortening
{
	Plan *plan;
	Consolidation *terms;
	Random random;

	/* The plan's mark after the last trial that was kept, and the items moved off the end since. */
	int32_t kept;
	int pending;
} Shortening;

static Tick
end_of(const Plan *plan, int32_t entry)
{
	return item_span(plan->spec, plan_item(plan, entry)).end;
}

/* The entry that reaches the strip's end, or -1 if none of these does. */
static int32_t
find_at_end(Plan *plan, const Indexes *entries)
{
	int32_t found = -1;

	plan->bins->work += (int64_t) ENTRY_WORK * entries->count;
	for (int32_t at = 0; at < entries->count; at++)
		if (end_of(plan, entries->at[at]) == strip_length(plan->bins) &&
			(found < 0 || plan_is_fixed(plan, entries->at[at]) ||
			 (!plan_is_fixed(plan, found) &&
			  plan->volumes[entries->at[at]] > plan->volumes[found])))
			found = entries->at[at];
	return found;
}

/* Flat items are in no section. One that starts further back than this reads is not found. */
static int32_t
find_flat_at_end(Plan *plan, const Record *section)
{
	plan_read_stretch(plan, section_start(section), MAX_STRIP_LENGTH);
	plan->bins->work += (int64_t) ENTRY_WORK * plan->to.count;
	for (int32_t entry = 0; entry < plan->to.count; entry++)
		if (end_of(plan, entry) == strip_length(plan->bins))
			return entry;
	return -1;
}

static int32_t
find_furthest(Plan *plan)
{
	const Record *section = section_at(plan->bins, strip_length(plan->bins) - 1);
	int32_t entry = find_at_end(plan, plan_read_section(plan, section));

	return entry >= 0 ? entry : find_flat_at_end(plan, section);
}

static bool
is_target(const Plan *plan, const Record *section)
{
	for (int32_t at = 0; at < plan->targets.count; at++)
		if (plan->targets.at[at] == section->key.id)
			return true;
	return false;
}

/* The last section's key counts the space past the strip's end, which is of no use here. */
static int64_t
usable_room(const Bins *bins, const Record *section)
{
	return section->end < strip_length(bins) ? section->key.room : 0;
}

/* Reads another target, which takes the place of the oldest if there are too many. */
static void
add_target(Shortening *shortening, Tick least_length)
{
	Plan *plan = shortening->plan;
	Bins *bins = plan->bins;
	Ticks *targets = &plan->targets;
	const Record *best = NULL;

	for (int draw = 0; draw < SAMPLE; draw++)
	{
		const Record *section =
			section_at(bins, random_below(&shortening->random, strip_length(bins)));

		bins->work += SECTION_WORK;
		if (!is_target(plan, section) && section->end - section_start(section) >= least_length &&
			(best == NULL || usable_room(bins, section) > usable_room(bins, best)))
			best = section;
	}
	if (best == NULL)
		return;
	best = plan_refresh_section(plan, section_start(best));
	if (targets->count >= MOST_TARGETS)
		memmove(targets->at, targets->at + 1, sizeof(Tick) * (size_t) --targets->count);
	ticks_reserve(targets, targets->count + 1);
	targets->at[targets->count++] = best->key.id;
}

/*
 * By where the item must end: a band's length before the strip's end, and half as
 * far for each failure with targets. That is rounded
 * down to the end of some item, so that no origin gets a fraction that no size has.
 */
static Tick
choose_end(Shortening *shortening, int attempt)
{
	Bins *bins = shortening->plan->bins;
	Tick length = strip_length(bins);
	double band = BAND * (double) section_at(bins, length - 1)->mean_length;
	Tick end;

	for (int halving = 1; halving < attempt; halving++)
		band /= 2;
	end = length - 1 - (Tick) fmin(band, (double) (length - 1 - shortening->terms->goal));
	return position_floor(bins, ITEM_ENDS, end > 0 ? end : 0);
}

static bool
try_to_move(Shortening *shortening, int32_t entry, int attempt)
{
	Plan *plan = shortening->plan;
	Consolidation *terms = shortening->terms;
	Bins *bins = plan->bins;
	Tick length = strip_length(bins);
	Limits limits = consolidation_limits(plan, terms, 1);
	int32_t mark = plan_mark(plan);
	double rate = volume_per_saving(terms, length);
	Volume moved_before = plan->moved_volume;
	Volume allowed;

	limits.end = choose_end(shortening, attempt);
	plan_unplace(plan, entry);
	allowed = moved_before +
			  rate * fmax(1, fmax(plan->volumes[entry], (double) (length - strip_length(bins))));
	limits.end = limits.end > 0 ? limits.end : length - 1;
	limits.moved_volume = fmin(allowed, terms->moved_volume);
	if (!plan_place_by_ejection(plan, entry, &limits))
	{
		plan_undo(plan, mark);
		return false;
	}
	if (strip_length(bins) < length || ++shortening->pending >= MOST_PENDING)
	{
		consolidation_keep_trial(plan, terms, shortening->kept);
		shortening->kept = plan_mark(plan);
		shortening->pending = 0;
	}
	return true;
}

/* Of the item in its shortest turn. No shorter section can take it. */
static Tick
least_length(const Plan *plan, int32_t entry)
{
	PackItem *item = item_clone(plan->spec, plan_item(plan, entry));
	Tick length;

	item_put_in_corner(plan->spec, item);
	length = item_span(plan->spec, item).end;
	host_free(item);
	return length;
}

static bool
move_furthest(Shortening *shortening)
{
	Plan *plan = shortening->plan;
	int32_t entry = find_furthest(plan);

	if (entry < 0 || plan_is_fixed(plan, entry))
		return false;
	for (int attempt = 0; attempt < ATTEMPTS && plan->bins->work < shortening->terms->work;
		 attempt++)
	{
		for (int added = 0;
			 attempt > 0 && added < NEW_TARGETS && plan->bins->work < shortening->terms->work;
			 added++)
			add_target(shortening, least_length(plan, entry));
		if (try_to_move(shortening, entry, attempt))
			return true;
		if (plan->out_of_moves)
			break;
	}
	return false;
}

/*
 * Reading the end may take more than a write's share: in a very wide strip, or on a
 * table with no index. Then it waits until the writes have earned that much, and that
 * work is added. It does not begin what it has no memory for.
 */
static bool
can_afford_reading(Plan *plan, Consolidation *terms)
{
	Bins *bins = plan->bins;
	int64_t work;

	if (bins->last_section == NO_SECTIONS)
		plan_read_strip(plan);
	work = section_reading_work(plan->pool, section_at(bins, strip_length(bins) - 1));
	if (work <= LEAST_READING || 2 * work <= terms->work - bins->work)
		return true;
	plan->out_of_work = 2 * work > plan->pool->pacing.work;
	if (plan->out_of_work || (size_t) work / WORK_FOR_BYTE > host_memory_left())
		return false;
	terms->work += 2 * work;
	return true;
}

void
consolidate_strip(Plan *plan, Consolidation *consolidation)
{
	Bins *bins = plan->bins;
	Shortening shortening = {.plan = plan,
							 .terms = consolidation,
							 .kept = plan_mark(plan),
							 .random = {(uint64_t) plan->pool->totals.step}};
	Tick first_length = strip_length(bins);
	bool moved = first_length > consolidation->goal && can_afford_reading(plan, consolidation);

	while (moved && strip_length(bins) > consolidation->goal)
	{
		if (strip_length(bins) > first_length)
			host_fail(FAIL_DAMAGED, "The strip is longer than its state says.");
		host_progress("shortening the strip", first_length - strip_length(bins), first_length);
		moved = move_furthest(&shortening);
		plan->out_of_work |= bins->work >= consolidation->work;
	}
	if (shortening.pending > 0 && consolidation->may_leave_victim &&
		(plan->out_of_moves || plan->out_of_work))
		consolidation_keep_trial(plan, consolidation, shortening.kept);
	else
		plan_undo(plan, shortening.kept);
}
