/*
 * consolidate_strip.c
 *	  Shortening a strip by settling the items at its end further in, a band at a time.
 */
#include "packing/pool/repack/consolidate_strip.h"

#include "packing/pool/bins/bins.h"
#include "packing/pool/bins/position_index.h"
#include "packing/pool/bins/sections.h"
#include "packing/pool/plan/plan_strip.h"

#define FAILURES 3
#define ENTRY_WORK 10

/* Lists those that start from "start" on and reach past "end"; false if one cannot move. */
static bool
list_reaching_past(const Plan *plan, const Indexes *contents, Tick start, Tick end,
				   Indexes *entries)
{
	plan->bins->work += ENTRY_WORK * (int64_t) contents->count;
	for (int32_t at = 0; at < contents->count; at++)
	{
		Span span = item_span(plan->spec, plan_item(plan, contents->at[at]));

		if (span.start < start || span.end <= end)
			continue;
		if (plan_is_fixed(plan, contents->at[at]))
			return false;
		indexes_append(entries, contents->at[at]);
	}
	return true;
}

static bool
list_beyond(Plan *plan, const Indexes *flats, Tick end, Indexes *entries)
{
	Tick position = end;
	Tick start = 0;

	entries->count = 0;
	while (position < strip_length(plan->bins))
	{
		const Record *section = section_at(plan->bins, position);

		if (!list_reaching_past(plan, plan_read(plan, section->key.id), start, end, entries))
			return false;
		position = start = section->end;
	}
	return list_reaching_past(plan, flats, 0, end, entries);
}

/* What divides every length. An item that is set against such a limit gets no odd origin. */
static Tick
grain_of(const Plan *plan)
{
	const Spec *spec = plan->spec;
	Tick grain = 0;

	for (int32_t entry = 0; entry < plan->to.count; entry++)
		for (int axis = spec->rotate ? 0 : spec->dims - 1; axis < spec->dims; axis++)
			grain = common_divisor(grain, plan_item(plan, entry)->extent[axis]);
	return grain > 0 ? grain : 1;
}

/* About the length of an item at the end, halved for each failure, but down to the next end. */
static Tick
choose_band(Bins *bins, Tick goal, Tick grain, int failures)
{
	Tick band = section_at(bins, strip_length(bins) - 1)->mean_length >> failures;
	Tick to_next = strip_length(bins) - position_floor(bins, ITEM_ENDS, strip_length(bins) - 1);
	Tick end;

	if (failures == 0 && to_next > band)
		band = to_next;
	if (failures == FAILURES && to_next < band)
		band = to_next;
	end = strip_length(bins) - (band > 0 ? band : 1);
	end = end > goal ? end : goal;
	return strip_length(bins) - (end - end % grain);
}

void
consolidate_strip(Plan *plan, Consolidation *consolidation)
{
	Bins *bins = plan->bins;
	Indexes entries = {0};
	Indexes flats = {0};
	Tick first_length = strip_length(bins);
	Tick grain;
	int failures = 0;

	plan_read_strip(plan);
	grain = grain_of(plan);
	plan_list_targets(plan);
	for (int32_t entry = 0; entry < plan->to.count; entry++)
		if (item_is_flat(plan->spec, plan_item(plan, entry)))
			indexes_append(&flats, entry);
	while (strip_length(bins) > consolidation->goal && bins->work < consolidation->work &&
		   failures <= FAILURES)
	{
		Limits limits = consolidation_limits(
			plan, consolidation, choose_band(bins, consolidation->goal, grain, failures));
		int32_t mark = plan_mark(plan);

		if (strip_length(bins) > first_length)
			host_fail(FAIL_DAMAGED, "The strip is longer than its state says.");
		host_progress("shortening the strip", first_length - strip_length(bins),
					  first_length - consolidation->goal);
		if (list_beyond(plan, &flats, limits.end, &entries) &&
			plan_move_out(plan, &entries, &limits) && strip_length(bins) <= limits.end)
			consolidation_keep_trial(plan, consolidation, mark);
		else
		{
			plan_undo(plan, mark);
			failures++;
		}
	}
}
