/*
 * catalogue.c
 *	  Questions about a catalogue as a whole.
 */
#include "packing/model/catalogue.h"

bool
catalogue_is_limited(const Spec *spec)
{
	for (int32_t type = 0; type < catalogue_size(spec); type++)
		if (catalogue_type(spec, type).count < MAX_ITEMS)
			return true;
	return false;
}

PackCost
catalogue_total_price(const Spec *spec)
{
	PackCost most = MAX_ITEMS * MAX_PRICE;
	PackCost total = 0;

	for (int32_t type = 0; type < catalogue_size(spec) && total < most; type++)
		total += catalogue_type(spec, type).count * catalogue_type(spec, type).price;
	return total < most ? total : most;
}

PackCost
catalogue_highest_price(const Spec *spec)
{
	PackCost highest = 1;

	for (int32_t type = 0; type < spec->type_count; type++)
		highest = spec->types[type].price > highest ? spec->types[type].price : highest;
	return highest;
}

int
type_fitting_turn(const Spec *spec, const BinType *type, const Tick *size, Tick weight)
{
	if (type->max_weight > 0 && weight > type->max_weight)
		return -1;
	for (int turn = 0; turn < spec_turns(spec); turn++)
	{
		Tick turned[3];
		const Tick *extent = size;
		bool fits = true;

		if (turn > 0)
		{
			spec_turn(spec, size, turn, turned);
			extent = turned;
		}
		for (int axis = 0; axis < spec->dims; axis++)
			fits &= extent[axis] <= type->capacity[axis];
		if (fits)
			return turn;
	}
	return -1;
}
