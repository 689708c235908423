/*
 * demand.c
 *	  How scarce each dimension is, and the axis weights that follow from that.
 */
#include "packing/offline/vector/demand.h"

#include <math.h>

void
demand_totals(const Instance *instance, double *totals)
{
	int dims = instance->spec.dims;

	for (int axis = 0; axis < dims; axis++)
		totals[axis] = 0;
	for (int32_t item_type = 0; item_type < instance->item_types; item_type++)
	{
		host_poll_every(item_type);
		for (int axis = 0; axis < dims; axis++)
			totals[axis] += (double) instance_size(instance, item_type)[axis] *
							instance_count(instance, item_type);
	}
	for (int axis = 0; axis < dims; axis++)
		totals[axis] /= (double) instance->spec.capacity[axis];
}

double
demand_bins(const Instance *instance)
{
	double totals[MAX_DIMS];
	double bins = 1;

	demand_totals(instance, totals);
	for (int axis = 0; axis < instance->spec.dims; axis++)
		bins = fmax(bins, totals[axis]);
	return bins;
}

/*
 * The fourth power of each total's share of the highest, so a dimension with 84% of
 * the load counts half. With equal weights, the greedy pass needs 0.9% more bins on
 * the vector set of docs/benchmarks.md.
 */
void
demand_scarcity(int dims, const double *totals, double *scarcity)
{
	double most = 0;

	for (int axis = 0; axis < dims; axis++)
		if (totals[axis] > most)
			most = totals[axis];
	for (int axis = 0; axis < dims; axis++)
	{
		double share = most > 0 ? totals[axis] / most : 1;

		scarcity[axis] = (share * share) * (share * share);
	}
}

void
demand_axis_weights(const Instance *instance, double *axis_weights)
{
	int dims = instance->spec.dims;
	double totals[MAX_DIMS];
	double sum = 0;

	demand_totals(instance, totals);
	demand_scarcity(dims, totals, axis_weights);
	for (int axis = 0; axis < dims; axis++)
		sum += axis_weights[axis];
	for (int axis = 0; axis < dims; axis++)
		axis_weights[axis] /= sum * (double) instance->spec.capacity[axis];
}
