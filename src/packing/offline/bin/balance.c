/*
 * balance.c
 *	  A bin that tilts asks the stock for the kind of box that rights it.
 */
#include "packing/offline/bin/balance.h"

#include <math.h>

/* Up to this tilt the largest box is taken, of whichever kind. */
#define SLIGHT_TILT 0.05

/* No block of several boxes tilts a bin further. */
#define MOST_TILT 0.1

static double
tilt_of_box(const Balance *balance, int32_t slot)
{
	const Instance *instance = balance->stock->instance;
	int32_t type = balance->stock->types[slot];
	double weight = (double) instance_weight(instance, type) / (double) instance->spec.max_weight;
	double volume = spec_volume(&instance->spec, instance_size(instance, type));

	return (weight - balance->heaviness * volume) / fmax(1, balance->heaviness);
}

int32_t
balance_find(const Balance *balance, const Tick *room)
{
	ItemIndex *stock = balance->stock;
	Tick weight = balance->weight_left;
	int32_t slot = NO_SLOT;

	if (balance->tilt < -SLIGHT_TILT)
		slot = item_index_find(stock, room, weight, INDEX_DENSE);
	else if (balance->tilt > SLIGHT_TILT)
	{
		/* The room stays empty rather than use up weight that a light box may need in another. */
		slot = item_index_find(stock, room, weight, INDEX_LIGHT);
		if (slot == NO_SLOT &&
			item_index_find(stock, stock->instance->spec.capacity, weight, INDEX_LIGHT) != NO_SLOT)
			return NO_SLOT;
	}
	return slot != NO_SLOT ? slot : item_index_find(stock, room, weight, INDEX_ANY);
}

int32_t
balance_most_boxes(const Balance *balance, int32_t slot)
{
	const ItemIndex *stock = balance->stock;
	Tick weight = instance_weight(stock->instance, stock->types[slot]);
	int32_t most = stock->left[slot];
	double each;
	double leeway;

	if (weight > 0 && balance->weight_left / weight < most)
		most = (int32_t) (balance->weight_left / weight);
	if (balance->heaviness == 0 || most == 1)
		return most;
	each = tilt_of_box(balance, slot);
	leeway = MOST_TILT - (each > 0 ? balance->tilt : -balance->tilt);
	if (most * fabs(each) <= leeway)
		return most;
	return leeway > fabs(each) ? (int32_t) (leeway / fabs(each)) : 1;
}

void
balance_add(Balance *balance, int32_t slot, int32_t count)
{
	const ItemIndex *stock = balance->stock;

	balance->weight_left -= count * instance_weight(stock->instance, stock->types[slot]);
	if (balance->heaviness > 0)
		balance->tilt += count * tilt_of_box(balance, slot);
}
