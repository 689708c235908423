/*
 * consolidate_bins.c
 *	  Saving bins by emptying the lightest into the others.
 *
 * What fits nowhere, even by evicting, is laid in a new bin, and then more bins
 * are emptied. So a trial can trade a few badly mixed bins for fewer good ones.
 */
#include "packing/pool/repack/consolidate_bins.h"

#include "packing/util/sort.h"

/* It stops when this many more trials have failed than succeeded. */
#define PATIENCE 6

/*
 * A saved bin of vectors earns this much more work, so that consolidation keeps up with
 * departures in bulk. Some arrival opened that bin, so it is a constant for each.
 */
#define WORK_FOR_SAVING 100000

/* Lists a bin's entries, if it is in use and all of them can move. */
static bool
list_movable(Plan *plan, int64_t id, Indexes *entries)
{
	const Record *record = cache_get(&plan->bins->cache, id);
	const Indexes *contents;

	entries->count = 0;
	if (record == NULL || !record_offers_holes(record))
		return false;
	contents = plan_read(plan, id);
	for (int32_t at = 0; at < contents->count; at++)
	{
		if (plan_is_fixed(plan, contents->at[at]))
			return false;
		indexes_append(entries, contents->at[at]);
	}
	return true;
}

/* Where the moves are counted, the bins with the fewest items are the cheapest to empty. */
static Ticks
list_victims(Plan *plan, const Consolidation *consolidation)
{
	bool by_items = consolidation->moved_items < INT64_MAX;
	SortEntry *order = NEW_ARRAY(SortEntry, plan->targets.count);
	Ticks victims = {NEW_ARRAY(Tick, plan->targets.count), plan->targets.count,
					 plan->targets.count};

	for (int32_t at = 0; at < victims.count; at++)
		order[at] = (SortEntry){
			by_items ? (uint64_t) cache_get(&plan->bins->cache, plan->targets.at[at])->items : 0,
			at};
	sort_entries(order, victims.count);
	for (int32_t at = 0; at < victims.count; at++)
		victims.at[at] = plan->targets.at[order[at].index];
	host_free(order);
	return victims;
}

/* Empties bins from "next" on, until that has saved more than were opened for their items. */
static bool
save_a_bin(Plan *plan, const Ticks *victims, int32_t *next, const Limits *limits)
{
	PackCost cost = plan->bins->cost;
	Indexes entries = {0};
	bool settled = true;

	while (settled && plan->bins->cost >= cost && *next < victims->count)
	{
		plan->bins->excluded = victims->at[(*next)++];
		if (list_movable(plan, plan->bins->excluded, &entries))
			settled = plan_move_out(plan, &entries, limits);
	}
	plan->bins->excluded = 0;
	host_free(entries.at);
	return settled && plan->bins->cost < cost;
}

void
consolidate_bins(Plan *plan, Consolidation *consolidation)
{
	const Bins *bins = plan->bins;
	Ticks victims;
	int32_t next = 0;
	int failures = 0;

	plan_list_targets(plan);
	victims = list_victims(plan, consolidation);
	while (bins->cost > consolidation->goal && bins->work < consolidation->work &&
		   next < victims.count && failures < PATIENCE)
	{
		Limits limits = consolidation_limits(plan, consolidation, 1);
		int32_t mark = plan_mark(plan);

		host_progress("emptying bins", next, victims.count);
		if (save_a_bin(plan, &victims, &next, &limits))
		{
			consolidation_keep_trial(plan, consolidation, mark);
			failures -= failures > 0;
			consolidation->work += plan->spec->problem->geometric ? 0 : WORK_FOR_SAVING;
		}
		else
		{
			plan_undo(plan, mark);
			failures++;
		}
	}
}
