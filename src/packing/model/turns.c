/*
 * turns.c
 *	  Sets of turns.
 */
#include "packing/model/turns.h"

#include <string.h>

void
turns_set_spec(Spec *spec, TurnSet turns)
{
	spec->rotate = (turns & ~TURNS_NONE) != 0;
	spec->upright = spec->rotate && spec->dims == 3 && (turns & ~TURNS_UPRIGHT) == 0;
}

TurnSet
turns_restate(const Spec *spec, TurnSet turns, const Tick *size, const Tick *reordered)
{
	TurnSet restated = 0;

	for (int turn = 0; turn < spec_turns(spec); turn++)
	{
		Tick wanted[MAX_DIMS];

		spec_turn(spec, reordered, turn, wanted);
		for (TurnSet rest = turns; rest != 0; rest &= rest - 1)
		{
			Tick allowed[MAX_DIMS];

			spec_turn(spec, size, __builtin_ctz(rest), allowed);
			if (memcmp(wanted, allowed, sizeof(Tick) * (size_t) spec->dims) == 0)
				restated |= (TurnSet) (1 << turn);
		}
	}
	return restated;
}

int
turns_first_fitting(const Spec *spec, TurnSet turns, const Tick *size, const Tick *room)
{
	for (; turns != 0; turns &= turns - 1)
	{
		int turn = __builtin_ctz(turns);
		Tick extent[MAX_DIMS];
		bool fits = true;

		spec_turn(spec, size, turn, extent);
		for (int axis = 0; axis < spec->dims; axis++)
			fits &= extent[axis] <= room[axis];
		if (fits)
			return turn;
	}
	return -1;
}
