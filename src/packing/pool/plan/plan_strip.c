/*
 * plan_strip.c
 *	  Reading the items of a strip into a plan.
 */
#include "packing/pool/plan/plan_strip.h"

#include "packing/pool/bins/sections.h"

/* An estimate in nanoseconds, of reading one item from the store. */
#define ITEM_WORK 500

void
plan_read_strip(Plan *plan)
{
	ItemList stored;

	if (plan->read_strip)
		return;
	items_init(&stored, plan->spec);
	plan->pool->store->read_items(plan->pool->store, 0, &stored);
	plan->bins->work += (int64_t) ITEM_WORK * stored.count;
	plan_enter_unknown(plan, &stored);
	items_free(&stored);
	if (plan->to.count != plan->pool->totals.items)
		host_fail(FAIL_DAMAGED, "The strip has another number of items than it has counted.");
	sections_rebuild(plan->bins, &plan->to);
	plan->read_strip = true;
	plan_list_by_section(plan);
}
