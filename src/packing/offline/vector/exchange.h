/*
 * exchange.h
 *	  A local search that does away with one bin after another.
 */
#ifndef PACKING_OFFLINE_VECTOR_EXCHANGE_H
#define PACKING_OFFLINE_VECTOR_EXCHANGE_H

#include "packing/offline/common/instance.h"

/* Up to these sizes the search stays in the cache. */
#define MAX_WINDOW_BINS 512
#define MAX_WINDOW_ITEMS 4096

/* Some whole bins of a layout, numbered from 0. */
typedef struct Window
{
	int32_t bins;
	int32_t items;
	int32_t *item_type; /* of each item */
	int32_t *bin;
} Window;

typedef struct ExchangeSettings
{
	const Instance *instance;
	const double *axis_weights; /* as demand_prices() gives them */

	/* It ends at this many bins, after this much work on one, or with the budget down to this. */
	Tick target_bins;
	int64_t work_for_a_bin;
	int64_t stop;
} ExchangeSettings;

/* Moves the window's items into fewer bins if it can. */
extern void exchange_run(const ExchangeSettings *settings, Window *window, Random *random,
						 Budget *budget);

#endif
