/*
 * summary.h
 *	  The robustpack.summary of a run of events, simulated or stored.
 */
#ifndef POSTGRES_SUMMARY_H
#define POSTGRES_SUMMARY_H

#include "postgres/functions/call.h"

#include "packing/pool/pool.h"

typedef struct Summary
{
	PoolStatus start;
	PoolStatus now;
	int64 events;
	double cost_sum;
	double bound_sum;
} Summary;

extern void summary_begin(Summary *summary, PoolStatus status);

/* With the status after the event. */
extern void summary_count_event(Summary *summary, const Settings *settings, PoolStatus status);

/* "cost" is the exact one after the last event. */
extern Datum summary_row(const Summary *summary, const Settings *settings, Datum cost,
						 TupleDesc type);

static inline double
migration_factor(double migrated, double churned)
{
	return churned > 0 ? migrated / churned : 0;
}

#endif
