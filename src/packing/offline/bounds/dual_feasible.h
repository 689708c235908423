/*
 * dual_feasible.h
 *	  Dual-feasible functions, which turn the volume bound into stronger ones.
 *
 * Such a function gives each size a value, in such a way that sizes which fit into
 * the capacity together have values that add up to at most its scale. So the total
 * value over the scale is a lower bound on the bins. For example, "1 if over half
 * the capacity, else 0" with a scale of 1 shows that such items need a bin each.
 *
 * Fekete and Schepers showed that boxes may take one such function on each axis.
 * The product of a box's values then replaces its volume.
 */
#ifndef PACKING_OFFLINE_BOUNDS_DUAL_FEASIBLE_H
#define PACKING_OFFLINE_BOUNDS_DUAL_FEASIBLE_H

#include "packing/model/spec.h"

typedef enum DffKind
{
	DFF_THRESHOLD,
	DFF_STEPS,
	DFF_MULTIPLES
} DffKind;

typedef struct Dff
{
	DffKind kind;
	Tick parameter;
	Tick capacity;
	Tick scale;
} Dff;

/*
 * Fekete and Schepers' U. A size below "least" counts as 0, and one that leaves
 * less than "least" free counts as the whole capacity. "least" lies between 0 and
 * (capacity + 1) / 2.
 */
static inline Dff
dff_threshold(Tick capacity, Tick least)
{
	return (Dff){DFF_THRESHOLD, least, capacity, capacity};
}

static inline Dff
dff_identity(Tick capacity)
{
	return dff_threshold(capacity, 0);
}

/*
 * Fekete and Schepers' u. A size counts 1/steps of a bin for each 1/(steps + 1) of
 * the capacity that it exceeds. An exact multiple of that keeps its true share.
 */
static inline Dff
dff_steps(Tick capacity, int steps)
{
	return (Dff){DFF_STEPS, steps, capacity, (Tick) steps * (steps + 1)};
}

/*
 * Carlier, Clautiaux and Moukrim's function. A size below half the capacity counts
 * the whole units that it contains. A larger one counts the units that no longer
 * fit beside it. The unit lies between 1 and the capacity.
 */
static inline Dff
dff_multiples(Tick capacity, Tick unit)
{
	return (Dff){DFF_MULTIPLES, unit, capacity, 2 * (capacity / unit)};
}

/* For a size between 0 and the capacity. */
static inline Tick
dff_value(const Dff *dff, Tick size)
{
	Tick capacity = dff->capacity;
	Tick parameter = dff->parameter;

	if (dff->kind == DFF_THRESHOLD)
		return size > capacity - parameter ? capacity : size < parameter ? 0 : size;
	if (dff->kind == DFF_STEPS)
	{
		Tick stretched = size * (parameter + 1);

		if (stretched < capacity)
			return 0;
		return stretched / capacity * (stretched % capacity == 0 ? parameter : parameter + 1);
	}
	if (2 * size > capacity)
		return dff->scale - 2 * ((capacity - size) / parameter);
	if (2 * size == capacity)
		return dff->scale / 2;
	return size < parameter ? 0 : 2 * (size / parameter);
}

#endif
