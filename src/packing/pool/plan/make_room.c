/*
 * make_room.c
 *	  Finding room for an item when no bin may be opened.
 *
 * The alternative is to refuse it, so this looks far harder than consolidation does.
 */
#include "packing/pool/plan/make_room.h"

#include "packing/pool/bins/free_space.h"
#include "packing/pool/bins/hole_search.h"
#include "packing/pool/plan/ejection_chain.h"

#define BREADTH 4
#define TARGETS 256
#define WORK_FOR_EACH_WAY 20000000

/* Free boxes that were forgotten might be just the ones needed. */
static void
offer_all_space(Plan *plan)
{
	plan_release_holds(plan);
	plan_list_targets(plan);
	for (int32_t at = 0; at < plan->targets.count; at++)
	{
		Record *target = cache_get(&plan->bins->cache, plan->targets.at[at]);
		const Indexes *contents = target->stale > 0 ? plan_read(plan, target->key.id) : NULL;

		if (contents != NULL && target->stale > 0)
			record_recompute_space(plan->bins, target, &plan->to, contents);
	}
}

/* Puts the entry where a lifted resident has left room, and finds that one another place. */
static bool
replace(Plan *plan, int32_t entry, int32_t resident, const Limits *limits)
{
	if (!plan_put_in_hole(plan, entry, limits->end, BREADTH) && !plan_put_in_spare_bin(plan, entry))
		return false;
	if (limits->targets > 0)
		return plan_place_by_ejection(plan, resident, limits);
	return plan->moved_volume <= limits->moved_volume &&
		   plan_put_in_hole(plan, resident, limits->end, LOOK_EVERYWHERE);
}

/* Tries each item of each bin, whatever its size, as the one that makes way. */
static bool
replace_any(Plan *plan, int32_t entry, const Limits *limits)
{
	int32_t mark = plan_mark(plan);
	Indexes residents = {0};

	for (int32_t target = 0; target < plan->targets.count && plan->bins->work < limits->work;
		 target++)
	{
		const Indexes *contents = plan_read(plan, plan->targets.at[target]);

		residents.count = 0;
		for (int32_t at = 0; at < contents->count; at++)
			if (!plan_is_fixed(plan, contents->at[at]))
				indexes_append(&residents, contents->at[at]);
		plan_sort_largest_first(plan, &residents);
		for (int32_t at = residents.count; at-- > 0 && plan->bins->work < limits->work;)
		{
			plan_unplace(plan, residents.at[at]);
			if (replace(plan, entry, residents.at[at], limits))
				return true;
			plan_undo(plan, mark);
		}
	}
	return false;
}

static Limits
limits_for_one_way(const Plan *plan, Volume moved_volume, int targets)
{
	return (Limits){
		.end = whole_span(plan->spec).end,
		.moved_volume = moved_volume,
		.moved_items = INT64_MAX,
		.work = plan->bins->work + WORK_FOR_EACH_WAY,
		.targets = targets,
	};
}

/* By one move if it can; else by a chain of evictions; else by one move and a chain. */
static bool
move_others(Plan *plan, int32_t entry, Volume moved_volume)
{
	int32_t mark = plan_mark(plan);
	Limits limits = limits_for_one_way(plan, moved_volume, 0);

	if (replace_any(plan, entry, &limits))
		return true;
	limits = limits_for_one_way(plan, moved_volume, TARGETS);
	if (plan_place_by_ejection(plan, entry, &limits))
		return true;
	plan_undo(plan, mark);
	limits = limits_for_one_way(plan, moved_volume, TARGETS);
	return replace_any(plan, entry, &limits);
}

bool
plan_make_room(Plan *plan, int32_t entry, Volume moved_volume)
{
	Tick end = whole_span(plan->spec).end;

	if (plan_put_in_hole(plan, entry, end, BREADTH) || plan_put_in_spare_bin(plan, entry))
		return true;
	if (plan->targets.count == 0)
		offer_all_space(plan);
	return plan_put_in_hole(plan, entry, end, LOOK_EVERYWHERE) ||
		   plan_put_in_spare_bin(plan, entry) ||
		   (moved_volume > 0 && move_others(plan, entry, moved_volume));
}
