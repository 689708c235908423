/*
 * tidy_strip.c
 *	  Shortening a strip by settling the items at its end further in, a band at a time.
 */
#include "packing/pool/ruler.h"
#include "packing/pool/sections.h"
#include "packing/pool/tidy.h"

#define FAILURES 3
#define ENTRY_WORK 10

/* Lists those that start from "start" on and reach past "end"; false if one cannot move. */
static bool
list_from_crowd(const Plan *plan, const Indexes *crowd, Tick start, Tick end, Indexes *entries)
{
	plan->bins->work += ENTRY_WORK * (int64_t) crowd->count;
	for (int32_t at = 0; at < crowd->count; at++)
	{
		Span span = item_span(plan->spec, plan_item(plan, crowd->at[at]));

		if (span.start < start || span.end <= end)
			continue;
		if (plan_is_fixed(plan, crowd->at[at]))
			return false;
		indexes_append(entries, crowd->at[at]);
	}
	return true;
}

static bool
list_beyond(Plan *plan, const Indexes *flats, Tick end, Indexes *entries)
{
	Tick position = end;
	Tick start = 0;

	entries->count = 0;
	while (position < plan->bins->cost)
	{
		const Record *section = section_at(plan->bins, position);

		if (!list_from_crowd(plan, plan_read(plan, section->key.id), start, end, entries))
			return false;
		position = start = section->end;
	}
	return list_from_crowd(plan, flats, 0, end, entries);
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
	Tick band = section_at(bins, bins->cost - 1)->weight >> failures;
	Tick to_next = bins->cost - ruler_floor(bins, RULER_OF_ENDS, bins->cost - 1);
	Tick end;

	if (failures == 0 && to_next > band)
		band = to_next;
	if (failures == FAILURES && to_next < band)
		band = to_next;
	end = bins->cost - (band > 0 ? band : 1);
	end = end > goal ? end : goal;
	return bins->cost - (end - end % grain);
}

void
tidy_strip(Plan *plan, Tidying *tidying)
{
	Bins *bins = plan->bins;
	Indexes entries = {0};
	Indexes flats = {0};
	Tick first_cost = bins->cost;
	Tick grain = grain_of(plan);
	int failures = 0;

	plan_list_hosts(plan);
	for (int32_t entry = 0; entry < plan->to.count; entry++)
		if (item_is_flat(plan->spec, plan_item(plan, entry)))
			indexes_append(&flats, entry);
	while (bins->cost > tidying->goal && bins->work < tidying->work && failures <= FAILURES)
	{
		Limits limits =
			tidying_limits(plan, tidying, choose_band(bins, tidying->goal, grain, failures));
		int32_t mark = plan_mark(plan);

		if (bins->cost > first_cost)
			host_fail(FAIL_DAMAGED, "The strip is longer than its state says.");
		host_progress("shortening the strip", first_cost - bins->cost, first_cost - tidying->goal);
		if (list_beyond(plan, &flats, limits.end, &entries) &&
			plan_clear_out(plan, &entries, &limits) && bins->cost <= limits.end)
			tidying_keep_trial(plan, tidying, mark);
		else
		{
			plan_take_back(plan, mark);
			failures++;
		}
	}
}
