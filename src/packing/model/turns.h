/*
 * turns.h
 *	  The turns that one box may take, where it has rules of its own.
 */
#ifndef PACKING_MODEL_TURNS_H
#define PACKING_MODEL_TURNS_H

#include "packing/model/catalogue.h"
#include "packing/model/items.h"

/* Bit t allows spec_turn(size, t). So a set belongs to a size with its sides in one order. */
typedef uint8_t TurnSet;

#define TURNS_NONE ((TurnSet) 0x01)	   /* it lies as its size is written */
#define TURNS_UPRIGHT ((TurnSet) 0x03) /* the first two sides may swap */
#define TURNS_ANY ((TurnSet) 0x3f)

static inline bool
turns_has(TurnSet turns, int turn)
{
	return (turns >> turn & 1) != 0;
}

/* In three dimensions, the two turns in which this side, counted from 0, points up. */
static inline TurnSet
turns_with_vertical(int side)
{
	return (TurnSet) (TURNS_UPRIGHT << 2 * (2 - side));
}

/* Those that the spec allows a box without rules of its own. */
static inline TurnSet
turns_of_spec(const Spec *spec)
{
	return (TurnSet) ((1 << spec_turns(spec)) - 1);
}

/* Those of an item whose extent is still as it was given. In 2-D, TURNS_ANY means two turns. */
static inline TurnSet
turns_of_item(const Spec *spec, const PackItem *item)
{
	if (item->turns == 0)
		return turns_of_spec(spec);
	return spec->dims == 2 ? item->turns & TURNS_UPRIGHT : item->turns;
}

/* Sets "rotate" and "upright" to the least that allows all these turns. */
extern void turns_set_spec(Spec *spec, TurnSet turns);

/*
 * Restates the turns of a size for the same sides in another order: returns the spec's
 * turns of "reordered" that give an extent which the set allows "size".
 */
extern TurnSet turns_restate(const Spec *spec, TurnSet turns, const Tick *size,
							 const Tick *reordered);

/* The first of these turns in which the size fits the room, or -1. */
extern int turns_first_fitting(const Spec *spec, TurnSet turns, const Tick *size, const Tick *room);

/* The first of these turns in which an empty bin of the type takes the size and weight, or -1. */
static inline int
type_fitting_turn_of(const Spec *spec, const BinType *type, TurnSet turns, const Tick *size,
					 Tick weight)
{
	if (turns == turns_of_spec(spec))
		return type_fitting_turn(spec, type, size, weight);
	if (type->max_weight > 0 && weight > type->max_weight)
		return -1;
	return turns_first_fitting(spec, turns, size, type->capacity);
}

#endif
