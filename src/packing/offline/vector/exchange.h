/*
 * exchange.h
 *	  A local search that eliminates one bin after another, by exchanging items.
 */
#ifndef PACKING_OFFLINE_VECTOR_EXCHANGE_H
#define PACKING_OFFLINE_VECTOR_EXCHANGE_H

#include "packing/offline/common/instance.h"

/*
 * The most that one search takes. Round figures, at which its data stay in the
 * processor's cache.
 */
#define MAX_WINDOW_BINS 512
#define MAX_WINDOW_ITEMS 4096

/* Some whole bins of a layout, numbered from 0. */
typedef struct Window
{
	int32_t bins;
	int32_t items;
	int32_t *item_type; /* of each item */
	int32_t *bin;
	int32_t *bin_types; /* of each bin; NULL if they are identical */
} Window;

typedef struct ExchangeSettings
{
	const Instance *instance;
	const double *axis_weights; /* from demand_axis_weights() */

	/* The search ends as soon as it reaches any of these. */
	Tick target_bins;
	int64_t work_for_a_bin; /* work spent without eliminating a bin */
	int64_t stop;			/* the budget is down to this */
} ExchangeSettings;

/* Moves the window's items into fewer bins if it can. */
extern void exchange_run(const ExchangeSettings *settings, Window *window, Random *random,
						 Budget *budget);

/*
 * Looks for room in the window's bins for its items that have NO_BIN, for work_for_a_bin.
 * Leaves the layout that it found with the least surrogate size unpacked, which may be
 * of other items. Bins may change their numbers, and empty ones are dropped.
 */
extern void exchange_fill(const ExchangeSettings *settings, Window *window, Random *random,
						  Budget *budget);

#endif
