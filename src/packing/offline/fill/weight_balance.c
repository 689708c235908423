/*
 * weight_balance.c
 *	  Chooses the boxes of a bin so that its weight and its volume run out together.
 *
 * A bin of dense boxes reaches its weight limit half empty, and the light boxes that
 * are left then fill bins far below the limit. It takes fewer bins to give each the
 * mix of the whole instance. So if a bin's weight is filling faster than its volume,
 * compared with that mix, we take a light box next; if slower, a dense one.
 */
#include "packing/offline/fill/weight_balance.h"

#include <math.h>

/*
 * Up to this imbalance the largest box is taken, of whichever kind. More packs volume more
 * tightly, and balances worse. Half of it did as well, and twice it took 2% more bins.
 */
#define IGNORED_IMBALANCE 0.05

/*
 * A block is cut short where more boxes would take the imbalance beyond this. Halving or
 * doubling it changed the bins by at most 0.2%.
 */
#define MAX_BLOCK_IMBALANCE 0.1

/* What one box adds to the imbalance: above zero if it is denser than the whole. */
static double
imbalance_of_box(const WeightBalance *balance, int32_t slot)
{
	const Instance *instance = balance->index->instance;
	int32_t type = balance->index->types[slot];
	double weight = (double) instance_weight(instance, type) / (double) instance->spec.max_weight;
	double volume = spec_volume(&instance->spec, instance_size(instance, type));

	return (weight - balance->weight_ratio * volume) / fmax(1, balance->weight_ratio);
}

int32_t
balance_find(const WeightBalance *balance, const Tick *room)
{
	ItemIndex *index = balance->index;
	Tick weight = balance->weight_left;
	int32_t slot = NO_SLOT;

	if (balance->imbalance < -IGNORED_IMBALANCE)
		slot = item_index_find(index, room, weight, INDEX_DENSE);
	else if (balance->imbalance > IGNORED_IMBALANCE)
	{
		/* If light boxes are left but none fits here, save the weight for a room where one does. */
		slot = item_index_find(index, room, weight, INDEX_LIGHT);
		if (slot == NO_SLOT &&
			item_index_find(index, index->instance->spec.capacity, weight, INDEX_LIGHT) != NO_SLOT)
			return NO_SLOT;
	}
	return slot != NO_SLOT ? slot : item_index_find(index, room, weight, INDEX_ANY);
}

int32_t
balance_most_boxes(const WeightBalance *balance, int32_t slot)
{
	const ItemIndex *index = balance->index;
	Tick weight = instance_weight(index->instance, index->types[slot]);
	int32_t most = index->left[slot];
	double each;
	double leeway;

	if (weight > 0 && balance->weight_left / weight < most)
		most = (int32_t) (balance->weight_left / weight);
	if (balance->weight_ratio == 0 || most == 1)
		return most;
	each = imbalance_of_box(balance, slot);
	leeway = MAX_BLOCK_IMBALANCE - (each > 0 ? balance->imbalance : -balance->imbalance);
	if (most * fabs(each) <= leeway)
		return most;
	return leeway > fabs(each) ? (int32_t) (leeway / fabs(each)) : 1;
}

void
balance_add(WeightBalance *balance, int32_t slot, int32_t count)
{
	const ItemIndex *index = balance->index;

	balance->weight_left -= count * instance_weight(index->instance, index->types[slot]);
	if (balance->weight_ratio > 0)
		balance->imbalance += count * imbalance_of_box(balance, slot);
}
