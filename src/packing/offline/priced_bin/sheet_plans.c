/*
 * sheet_plans.c
 *	  Chooses a cheaper set of sheets, and has the skyline search fill it (bin/sheets.c).
 *
 * A plan is a few bins that cost less than the best layout, and have the area for all
 * the rectangles. A round draws some at random. It takes the roomiest, which is mostly the
 * easiest to fill, or else any: with its other shapes, that may be the one that fits.
 */
#include "packing/offline/priced_bin/sheet_plans.h"

#include "packing/offline/bin/sheets.h"

/* More draws find a roomier plan, and take longer. A round figure. */
#define DRAWS_FOR_A_ROUND 64

/* Work to charge for drawing a bin, or trying an item type in one. */
#define BIN_WORK 15

typedef struct SheetPlan
{
	Sheets sheets;
	double area;
} SheetPlan;

bool
sheet_plans_apply(const PricedState *priced)
{
	const Search *search = priced->search;
	Tick max_weight = INT64_MAX;

	for (int32_t type = 0; type < priced->type_count; type++)
		if (priced->types[type].max_weight > 0 && priced->types[type].max_weight < max_weight)
			max_weight = priced->types[type].max_weight;
	return sheets_apply(search->instance, search->best.bins, max_weight);
}

/* Adds bins that are in stock and keep the price down, until they have this area. */
static SheetPlan
draw_plan(PricedState *priced, double area)
{
	Search *search = priced->search;
	PackCost allowance = priced->left_out > 0 ? INT64_MAX : search->best.cost - 1;
	SheetPlan plan = {0};

	for (int draw = 0; draw < 3 * MAX_SHEETS && plan.sheets.count < MAX_SHEETS; draw++)
	{
		int32_t count = priced_types_up_to(priced, allowance);
		int32_t type;
		int32_t used = 0;

		if (count == 0 || (plan.area >= area && random_below(&search->random, 2) == 0))
			break;
		budget_spend(&search->budget, BIN_WORK);
		type = (int32_t) random_below(&search->random, count);
		for (int32_t i = 0; i < plan.sheets.count; i++)
			used += plan.sheets.types[i] == type;
		if (used == priced->types[type].count || priced->sizes[type] == 0)
			continue;
		plan.sheets.types[plan.sheets.count++] = type;
		plan.area += sides_volume(priced->types[type].capacity, 2);
		allowance -= priced->types[type].price;
	}
	return plan;
}

static bool
takes_every_size(const PricedState *priced, const Sheets *sheets)
{
	Search *search = priced->search;

	for (int32_t item_type = 0; item_type < search->instance->item_types; item_type++)
	{
		int32_t sheet = 0;

		while (sheet < sheets->count && !priced_takes(priced, sheets->types[sheet], item_type))
			sheet++;
		budget_spend(&search->budget, BIN_WORK * (int64_t) (sheet + 1));
		if (sheet == sheets->count)
			return false;
	}
	return true;
}

bool
sheet_plans_run(PricedState *priced, int64_t round)
{
	Search *search = priced->search;
	const Instance *instance = search->instance;
	bool roomiest = random_below(&search->random, 2) == 0;
	SheetPlan best = {0};
	double area = 0;

	for (int32_t type = 0; type < instance->item_types; type++)
		area += instance_count(instance, type) * sides_volume(instance_size(instance, type), 2);
	area *= 1 - 1e-12;
	for (int draw = 0; draw < DRAWS_FOR_A_ROUND && (roomiest || best.area == 0); draw++)
	{
		SheetPlan plan = draw_plan(priced, area);

		if (plan.area >= area && plan.area > best.area && takes_every_size(priced, &plan.sheets))
			best = plan;
	}
	if (best.area == 0 || !sheets_fill(search, &best.sheets, round))
		return false;
	priced->left_out = 0;
	priced->left_out_volume = 0;
	return true;
}
