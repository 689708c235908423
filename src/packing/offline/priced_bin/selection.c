/*
 * selection.c
 *	  Fills one bin anew, from its own boxes and those that are left out.
 *
 * This is the knapsack problem of container loading. It is also what pricing.c solves for
 * the LP, here with each box's volume as its value. Its blocks of equal boxes pack more
 * tightly than ruin and recreate does, box by box.
 */
#include "packing/offline/priced_bin/selection.h"

#include "packing/offline/priced_bin/pricing.h"

/* Each try ranks all item types, and blocks need sizes that repeat. Round figures. */
#define MAX_ITEM_TYPES 1000
#define LEAST_REPEATS 2

/* Enough to make up for listing the items. A round figure. */
#define TRIES_FOR_A_BIN 64

/* Work to charge for looking at an item. */
#define ITEM_WORK 10

bool
selection_applies(const PricedState *priced)
{
	const Instance *instance = priced->search->instance;

	return priced->left_out > 0 && instance->item_types <= MAX_ITEM_TYPES &&
		   instance->items >= LEAST_REPEATS * instance->item_types;
}

/* Counts the items that are in the bin or in none. Returns the volume in the bin. */
static double
count_waiting(const Search *search, int32_t bin, double *volumes, int32_t *waiting)
{
	const Instance *instance = search->instance;
	double volume = 0;

	for (int32_t type = 0; type < instance->item_types; type++)
	{
		volumes[type] = sides_volume(instance_size(instance, type), instance->spec.dims);
		for (int32_t item = instance->first[type]; item < instance->first[type + 1]; item++)
		{
			host_poll_every(item);
			waiting[type] += search->best.bin[item] == bin || search->best.bin[item] == NO_BIN;
			volume += search->best.bin[item] == bin ? volumes[type] : 0;
		}
	}
	return volume;
}

static void
replace_bin(PricedState *priced, int32_t bin, const BinPattern *pattern)
{
	const Instance *instance = priced->search->instance;
	Layout *best = &priced->search->best;
	int32_t *next = NEW_ARRAY(int32_t, instance->item_types);

	memcpy(next, instance->first, sizeof(int32_t) * (size_t) instance->item_types);
	for (int32_t item = 0; item < instance->items; item++)
	{
		host_poll_every(item);
		priced->left_out += best->bin[item] == bin;
		best->bin[item] = best->bin[item] == bin ? NO_BIN : best->bin[item];
	}
	for (const Slot *slot = pattern->slots; slot < pattern->slots + pattern->count; slot++)
	{
		while (best->bin[next[slot->item_type]] != NO_BIN)
			host_poll_every(next[slot->item_type]++);
		slot_fill(slot, instance, next[slot->item_type], bin, best);
	}
	priced->left_out -= pattern->count;
	priced->search->algorithm = "random_fills";
}

bool
selection_run(PricedState *priced)
{
	Search *search = priced->search;
	const Instance *instance = search->instance;
	int32_t bin = (int32_t) random_below(&search->random, search->best.bins);
	Arena *scratch = arena_create();
	Arena *outer = arena_switch(scratch);
	double *volumes = NEW_ARRAY(double, instance->item_types);
	int32_t *waiting = NEW_ZEROED(int32_t, instance->item_types);
	double volume = count_waiting(search, bin, volumes, waiting);
	Pricing pricing = pricing_create(priced, volumes, waiting, &search->budget);

	budget_spend(&search->budget, (int64_t) ITEM_WORK * instance->items);
	pricing.best_value = volume * (1 + 1e-9); /* the same boxes may add up in another order */
	for (int tries = 0; tries < TRIES_FOR_A_BIN && search->budget.left > 0; tries++)
		pricing_try(&pricing, search->best.bin_types[bin],
					(int32_t) random_below(&search->random, instance->item_types));
	if (pricing.best.count > 0)
	{
		replace_bin(priced, bin, &pricing.best);
		priced->left_out_volume =
			priced->left_out > 0 ? priced->left_out_volume - (pricing.best_value - volume) : 0;
	}
	arena_switch(outer);
	arena_delete(scratch);
	return pricing.best.count > 0;
}
