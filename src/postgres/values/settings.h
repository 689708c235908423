/*
 * settings.h
 *	  A checked spec: the core's Spec, and the units that link it to the user's numbers.
 */
#ifndef POSTGRES_SETTINGS_H
#define POSTGRES_SETTINGS_H

#include "postgres/values/options.h"

typedef struct Settings
{
	Options options;
	Spec spec;
	int scale[MAX_DIMS]; /* the same for every axis of a box */
	int weight_scale;
	Tick padding;			/* added to each side of every item and bin */
	uint64 fine_capacities; /* a bit for each axis whose capacity had to be rounded down */
	int size_numbers;		/* in a size as the user writes it */
} Settings;

/* Checks settings->options and fills in the rest. */
extern void settings_derive(Settings *settings);

extern void settings_from_json(Settings *settings, Jsonb *json);

/* Fails if it is null. */
extern Jsonb *spec_of_datum(NullableDatum spec);

/* A cost or bound, and a volume, in the user's units. */
extern Datum settings_cost(const Settings *settings, Tick cost);
extern double settings_volume_unit(const Settings *settings);

static inline double
migration_limit(const Spec *spec)
{
	return 1 / spec->epsilon + 1;
}

/* The cost as a float, for averages. */
extern double settings_cost_real(const Settings *settings, Tick cost);

#endif
