/*
 * dual_feasible.h
 *	  Dual-feasible functions: other sizes under which whatever fitted still fits.
 *
 * If sizes add up to at most the capacity, their values add up to at most the
 * scale. Fekete and Schepers showed that boxes may take one such function on
 * each axis, so every product of them gives a volume bound of its own.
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
 * Fekete and Schepers' U: sizes below "least" vanish, and those that leave room
 * for nothing else fill the bin. It lies between 0 and (capacity + 1) / 2.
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

/* Fekete and Schepers' u: each 1 / (steps + 1) of the capacity that is passed counts 1 / steps. */
static inline Dff
dff_steps(Tick capacity, int steps)
{
	return (Dff){DFF_STEPS, steps, capacity, (Tick) steps * (steps + 1)};
}

/*
 * Carlier, Clautiaux and Moukrim's: a small size counts the units that it holds,
 * a large one those that it displaces. The unit lies between 1 and the capacity.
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
