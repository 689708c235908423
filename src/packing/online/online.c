/*
 * online.c
 *	  Reading notes that may be damaged.
 */
#include "packing/online/online.h"

bool
online_read_note(OnlineContext *context, int64_t key, Tick *ticks, int count)
{
	if (!context->read_note(context, key, ticks, count))
		return false;
	for (int i = 0; i < count; i++)
		if (ticks[i] < 0 || ticks[i] > MAX_STRIP_LENGTH)
			host_fail(FAIL_DAMAGED, "A note of the online algorithm holds a number out of range.");
	return true;
}

int32_t
online_noted_bin(const Spec *spec, Tick bin)
{
	if (bin < 1 || bin > (spec->problem->strip ? 1 : MAX_ITEMS))
		host_fail(FAIL_DAMAGED, "A note of the online algorithm names a bin that cannot exist.");
	return (int32_t) bin;
}
