/*
 * tidy.c
 *	  What a saving is worth, and the trial that bins and strips have in common.
 */
#include "packing/pool/tidy.h"

#include <math.h>

/* Some items cannot be packed near their bound, so the price has a cap: this over epsilon. */
#define HIGHEST_MARKUP 0.3

#define HOSTS_FOR_VECTOR 16
#define HOSTS_FOR_BOX 10

double
tidying_price(const Tidying *tidying, Tick cost)
{
	double excess;

	if (isinf(tidying->price))
		return tidying->price;
	excess = fmax(0, (double) cost / fmax(1, (double) tidying->bound) - 1) / tidying->epsilon;
	return tidying->price * fmin(fmax(2, HIGHEST_MARKUP / tidying->epsilon), excess * sqrt(excess));
}

Limits
tidying_limits(const Plan *plan, const Tidying *tidying, Tick saving)
{
	const Problem *problem = plan->spec->problem;
	double worth = tidying_price(tidying, plan->bins->cost) * (double) saving;

	return (Limits){
		.end = bins_free_limit(plan->bins) - (problem->strip ? saving : 0),
		.moved_volume = fmin(plan->moved_volume + worth, tidying->moved_volume),
		.moved_items = tidying->moved_items,
		.work = tidying->work,
		.hosts = problem->geometric ? HOSTS_FOR_BOX : HOSTS_FOR_VECTOR,
	};
}

/*
 * With spare bins at hand a plan can always be ordered, and no item hops more than
 * once. So one that could afford to move each item twice is never taken back.
 */
void
tidying_keep_trial(Plan *plan, Tidying *tidying, int32_t mark)
{
	if (plan->spec->max_bins == 0 && plan->moved_items <= tidying->moved_items / 2 &&
		plan->moved_volume < tidying->moved_volume / 2)
	{
		plan_forget_trials(plan);
		tidying->marks.count = 0;
	}
	else
		indexes_append(&tidying->marks, mark);
}

bool
plan_clear_out(Plan *plan, Indexes *entries, const Limits *limits)
{
	plan_sort_largest_first(plan, entries);
	for (int32_t at = 0; at < entries->count; at++)
	{
		int32_t entry = entries->at[at];

		if (plan->spec->problem->strip &&
			item_span(plan->spec, plan_item(plan, entry)).end <= limits->end)
			continue;
		plan_lift(plan, entry);
		if (!plan_settle(plan, entry, limits))
			return false;
	}
	return true;
}
