/*
 * summary.c
 *	  Counting events and their costs.
 */
#include "postgres/functions/summary.h"

void
summary_begin(Summary *summary, PoolStatus status)
{
	*summary = (Summary){.start = status, .now = status};
}

void
summary_count_event(Summary *summary, const Settings *settings, PoolStatus status)
{
	summary->now = status;
	summary->events++;
	summary->cost_sum += settings_cost_real(settings, status.cost);
	summary->bound_sum += settings_cost_real(settings, status.lower_bound);
}

static NullableDatum
mean(double sum, int64 count)
{
	return count > 0 ? PRESENT(Float8GetDatum(sum / (double) count)) : ABSENT;
}

Datum
summary_row(const Summary *summary, const Settings *settings, Datum cost, TupleDesc type)
{
	const PoolStatus *now = &summary->now;
	double unit = settings_volume_unit(settings);
	double churned = (now->churned_volume - summary->start.churned_volume) / unit;
	double migrated = (now->migrated_volume - summary->start.migrated_volume) / unit;

	return make_row(type, (const NullableDatum[]){
							  PRESENT(Int64GetDatum(summary->events)),
							  PRESENT(Int64GetDatum(now->items)),
							  PRESENT(Int64GetDatum(now->repacks - summary->start.repacks)),
							  PRESENT(cost),
							  PRESENT(settings_cost(settings, now->lower_bound)),
							  mean(summary->cost_sum, summary->events),
							  mean(summary->bound_sum, summary->events),
							  PRESENT(Float8GetDatum(churned)),
							  PRESENT(Float8GetDatum(migrated)),
							  PRESENT(Float8GetDatum(migration_factor(migrated, churned))),
						  });
}
