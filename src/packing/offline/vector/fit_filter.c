/*
 * fit_filter.c
 *	  Divides the bits of a key among the dimensions.
 */
#include "packing/offline/vector/fit_filter.h"

#include "packing/util/sort.h"

#define KEY_BITS 63 /* fit_filter_test() needs the sign bit for its result */
#define MAX_LANE_BITS 31

void
fit_filter_init(FitFilter *filter, const Spec *spec, const double *axis_weights)
{
	SortEntry scarcest[MAX_DIMS];
	uint64_t guard;

	for (int axis = 0; axis < spec->dims; axis++)
		scarcest[axis] = (SortEntry){
			~sort_key_of_double(axis_weights[axis] * (double) spec->capacity[axis]), axis};
	sort_entries(scarcest, spec->dims);

	*filter = (FitFilter){.lanes = spec->dims < MAX_FILTER_LANES ? spec->dims : MAX_FILTER_LANES};
	filter->lane_bits = filter->lanes > 2 ? KEY_BITS / filter->lanes : MAX_LANE_BITS;
	guard = UINT64_C(1) << (filter->lane_bits - 1);
	for (int lane = 0; lane < filter->lanes; lane++)
	{
		/* A full bin stays below the highest value of a lane, which is kept for too_large. */
		filter->axis[lane] = scarcest[lane].index;
		filter->scale[lane] = ((double) guard - 1.01) / (double) spec->capacity[filter->axis[lane]];
		filter->guards = filter->guards << filter->lane_bits | guard;
	}
	filter->too_large = guard - 1;
}
