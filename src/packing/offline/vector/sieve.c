/*
 * sieve.c
 *	  Shares the bits of a mark out among the dimensions.
 */
#include "packing/offline/vector/sieve.h"

#include "packing/util/sort.h"

#define MARK_BITS 63 /* the sign is left for the verdict */
#define MAX_LANE_BITS 31

void
sieve_init(Sieve *sieve, const Spec *spec, const double *prices)
{
	SortEntry scarcest[MAX_DIMS];
	uint64_t guard;

	for (int axis = 0; axis < spec->dims; axis++)
		scarcest[axis] =
			(SortEntry){~sort_key_of_double(prices[axis] * (double) spec->capacity[axis]), axis};
	sort_entries(scarcest, spec->dims);

	*sieve = (Sieve){.lanes = spec->dims < MAX_SIEVE_LANES ? spec->dims : MAX_SIEVE_LANES};
	sieve->lane_bits = sieve->lanes > 2 ? MARK_BITS / sieve->lanes : MAX_LANE_BITS;
	guard = UINT64_C(1) << (sieve->lane_bits - 1);
	for (int lane = 0; lane < sieve->lanes; lane++)
	{
		/* A full bin stays below the highest value of a lane, which is kept for too_large. */
		sieve->axis[lane] = scarcest[lane].index;
		sieve->scale[lane] = ((double) guard - 1.01) / (double) spec->capacity[sieve->axis[lane]];
		sieve->guards = sieve->guards << sieve->lane_bits | guard;
	}
	sieve->too_large = guard - 1;
}
