/*
 * priced_bound.c
 *	  A lower bound on the price of bins of several types, for vectors and for boxes.
 *
 * It starts from the covering LP (covering_lp.h), and adds what that cannot see:
 *
 * - The number of bins. No type is larger than the reference capacity, so the problem's
 *   own bound for that capacity holds, and so does the size of the largest group.
 * - Fit. At the LP's prices, some types cost more than their capacity is worth. An item
 *   that fits only those has its value marked up by the least such ratio.
 * - Whole bins. A large item needs a whole bin that holds it. And either all items share
 *   one bin, which must be large enough for their total, or there are at least two.
 */
#include "packing/offline/bounds/priced_bound.h"

#include <math.h>

#include "packing/offline/bounds/covering_lp.h"
#include "packing/util/sort.h"

/* Fit tests that all item types may share, and the fewest for each. They keep the time linear. */
#define FIT_TESTS 1000000
#define LEAST_FIT_TESTS 8

/* So many of the largest item types are asked for the cheapest bin that holds them. */
#define LARGE_ITEM_TYPES 64

/* More than the relative error of the few operations behind one term of a sum. */
#define TERM_ROUNDING 0x1p-45

static bool
type_holds(const Instance *instance, int32_t type, int32_t item_type)
{
	const Spec *spec = &instance->spec;

	return spec->types[type].count > 0 &&
		   type_fitting_turn_of(spec, &spec->types[type], instance_turns(instance, item_type),
								instance_size(instance, item_type),
								instance_weight(instance, item_type)) >= 0;
}

/* What a sum with a term for each item type is multiplied by, so that it is not too high. */
static double
rounding_factor(const Instance *instance)
{
	return 1 - TERM_ROUNDING - instance->item_types * 0x1p-52;
}

static void
find_demands(const Instance *instance, Tick bins, double *demands)
{
	int last = covering_resources(&instance->spec) - 1;

	for (int resource = 0; resource < last; resource++)
		demands[resource] = 0;
	for (int32_t item_type = 0; item_type < instance->item_types; item_type++)
	{
		host_poll_every(item_type);
		covering_add_demand(&instance->spec, instance_size(instance, item_type),
							instance_weight(instance, item_type),
							instance_count(instance, item_type), demands);
	}
	for (int resource = 0; resource < last; resource++)
		demands[resource] *= rounding_factor(instance);
	demands[last] = (double) bins;
}

/* What is left of the type's price after the price of being a bin, over its capacity's value. */
static double
markup_of(const Spec *spec, const ResourcePrices *prices, int32_t type)
{
	double value = covering_type_value(spec, prices, type);
	double rest = (double) spec->types[type].price - prices->unit[covering_resources(spec) - 1];

	return value > 0 ? fmin(fmax(1, rest / value), 0x1p100) : 0x1p100;
}

/* The value of all items. Also stores that of each item type, unless "values" is NULL. */
static double
marked_up_value(const Instance *instance, const ResourcePrices *prices, double *values)
{
	const Spec *spec = &instance->spec;
	SortEntry *order = NEW_ARRAY(SortEntry, spec->type_count);
	double *markups = NEW_ARRAY(double, spec->type_count);
	int32_t tests = LEAST_FIT_TESTS + FIT_TESTS / instance->item_types;
	double total = 0;

	for (int32_t type = 0; type < spec->type_count; type++)
	{
		markups[type] = markup_of(spec, prices, type);
		order[type] = (SortEntry){sort_key_of_double(markups[type]), type};
	}
	sort_entries(order, spec->type_count);
	for (int32_t item_type = 0; item_type < instance->item_types; item_type++)
	{
		double value = covering_item_value(spec, prices, instance_size(instance, item_type),
										   instance_weight(instance, item_type));
		int32_t at = 0;

		host_poll_every(item_type);
		while (at < tests && at + 1 < spec->type_count &&
			   !type_holds(instance, order[at].index, item_type))
			at++;
		value *= markups[order[at].index];
		total += value * instance_count(instance, item_type);
		if (values != NULL)
			values[item_type] = value;
	}
	host_free(order);
	host_free(markups);
	return total * rounding_factor(instance);
}

double *
priced_item_values(const Instance *instance)
{
	double *values = NEW_ARRAY(double, instance->item_types);
	double demands[MAX_RESOURCES];
	ResourcePrices prices;

	find_demands(instance, 0, demands);
	(void) covering_solve(&instance->spec, demands, &prices, NULL);
	(void) marked_up_value(instance, &prices, values);
	return values;
}

/* The covering LP with markups, for these demands and at least so many bins. */
static PackCost
bound_by_values(const Instance *instance, double *demands, Tick bins)
{
	int last = covering_resources(&instance->spec) - 1;
	ResourcePrices prices;

	demands[last] = (double) bins;
	(void) covering_solve(&instance->spec, demands, &prices, NULL);
	return covering_round_up(marked_up_value(instance, &prices, NULL) +
								 prices.unit[last] * (double) bins,
							 prices.rebate, prices.step);
}

static Tick
fewest_bins(const Instance *instance)
{
	Instance identical = *instance;

	identical.spec.types = NULL;
	identical.spec.type_count = 0;
	for (int32_t type = 0; type < instance->spec.type_count; type++)
		if (instance->spec.types[type].max_weight == 0)
		{
			identical.spec.max_weight = 0;
			identical.weights = NULL;
		}
	return tick_max(tick_max(1, instance_largest_group(instance)),
					instance->spec.problem->lower_bound(&identical));
}

/* The price of a bin that some item cannot do without. */
static PackCost
dearest_needed(const Instance *instance)
{
	int32_t dearest = 0;

	for (int32_t item_type = 0; item_type < instance->item_types && item_type < LARGE_ITEM_TYPES;
		 item_type++)
	{
		int32_t type = 0;

		while (type + 1 < instance->spec.type_count && !type_holds(instance, type, item_type))
			type++;
		dearest = type > dearest ? type : dearest;
	}
	return instance->spec.types[dearest].price;
}

static bool
may_hold_all(const Instance *instance, int32_t type, const double *demands)
{
	const Spec *spec = &instance->spec;
	const BinType *bin = &spec->types[type];
	double capacity[MAX_RESOURCES] = {0};

	covering_add_demand(spec, bin->capacity, bin->max_weight, 1, capacity);
	if (spec->problem->geometric && bin->max_weight == 0)
		capacity[1] = INFINITY;
	for (int resource = 0; resource < covering_resources(spec) - 1; resource++)
		if (demands[resource] > capacity[resource])
			return false;
	for (int32_t item_type = 0; item_type < instance->item_types && item_type < LARGE_ITEM_TYPES;
		 item_type++)
		if (!type_holds(instance, type, item_type))
			return false;
	return true;
}

/* For packings of at least so many bins. */
static PackCost
bound_for_bins(const Instance *instance, double *demands, Tick bins)
{
	return tick_max(bound_by_values(instance, demands, bins),
					dearest_needed(instance) + (bins - 1) * instance->spec.types[0].price);
}

PackCost
priced_lower_bound(const Instance *instance)
{
	const Spec *spec = &instance->spec;
	Tick bins = fewest_bins(instance);
	double demands[MAX_RESOURCES];
	PackCost bound;

	find_demands(instance, 0, demands);
	bound = tick_max(bound_by_values(instance, demands, 0),
					 bound_for_bins(instance, demands, tick_max(bins, 2)));
	for (int32_t type = 0; bins == 1 && type < spec->type_count; type++)
		if (spec->types[type].price < bound && may_hold_all(instance, type, demands))
			return spec->types[type].price;
	return bound;
}
