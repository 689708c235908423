/*
 * type_guide.c
 *	  Tells the greedy pass what items are worth, and which types of bin to try first.
 *
 * Values are the prices of the covering LP of the unplaced items. That LP takes it that
 * any bin can be filled to the brim, but the items at hand may not suit a type's
 * proportions. So each type also has a yield, a moving average of how well trials filled
 * it. Types are ranked by their worth times their yield, over their price.
 */
#include "packing/offline/priced_vector/type_guide.h"

#include "packing/offline/priced_vector/stock.h"
#include "packing/offline/vector/demand.h"

/*
 * How far a type's yield moves toward the result of a trial, and back toward 1 with
 * each LP, so that a type which did badly is tried again. Rates from 0.02 to 0.5
 * were within 1% of each other on generated vectors, and these lie among the best.
 */
#define LEARNING_RATE 0.05
#define FORGETTING_RATE 0.1

TypeGuide
type_guide_create(const Spec *spec)
{
	TypeGuide guide = {.spec = spec,
					   .ranking = NEW_ARRAY(SortEntry, spec->type_count),
					   .yields = NEW_ARRAY(double, spec->type_count)};

	for (int32_t type = 0; type < spec->type_count; type++)
		guide.yields[type] = 1;
	return guide;
}

/* Of equals, those in the LP's mix come first, and then the dearer. */
static void
rank_types(TypeGuide *guide, const double *mix)
{
	const Spec *spec = guide->spec;

	for (int32_t at = 0, type = spec->type_count - 1; type >= 0; type--)
	{
		double ratio =
			guide->yields[type] * type_guide_worth(guide, type) / (double) spec->types[type].price;
		double rounded = floor(fmin(ratio, 1e9) / RATIO_NOISE + 0.5);

		guide->ranking[at++] = (SortEntry){~(2 * (uint64_t) rounded + (mix[type] > 0)), type};
		guide->yields[type] += FORGETTING_RATE * (1 - guide->yields[type]);
	}
	sort_entries(guide->ranking, spec->type_count);
	guide->first_ranked = 0;
}

/* An axis is scarce if the mix has little more of it than is needed. */
static void
find_scarcity(TypeGuide *guide, const double *demands, const double *mix)
{
	const Spec *spec = guide->spec;
	double shares[MAX_DIMS];

	for (int axis = 0; axis < spec->dims; axis++)
	{
		double supply = 1;

		for (int32_t type = 0; type < spec->type_count; type++)
			supply += mix[type] * (double) spec->types[type].capacity[axis];
		shares[axis] = demands[axis] / supply;
	}
	demand_scarcity(spec->dims, shares, guide->scarcity);
}

int64_t
type_guide_update(TypeGuide *guide, const int32_t *stock, const double *demands)
{
	Arena *scratch = arena_create();
	Arena *outer = arena_switch(scratch);
	Spec spec = stock_as_spec(guide->spec, stock);
	double *mix = NEW_ARRAY(double, spec.type_count);

	(void) covering_solve(&spec, demands, &guide->prices, mix);
	rank_types(guide, mix);
	find_scarcity(guide, demands, mix);
	guide->bins = 0;
	for (int32_t type = 0; type < spec.type_count; type++)
		guide->bins += mix[type];
	arena_switch(outer);
	arena_delete(scratch);
	return 1000 + (spec.type_count + 2 * (int64_t) spec.dims) * spec.dims * (20 + 3 * spec.dims);
}

void
type_guide_learn(TypeGuide *guide, int32_t type, double value)
{
	if (value > 0)
		guide->yields[type] +=
			LEARNING_RATE * (value / type_guide_worth(guide, type) - guide->yields[type]);
}
