/*
 * pricing.h
 *	  Finding valuable fills of one bin, such as the columns of the configuration LP.
 */
#ifndef PACKING_OFFLINE_PRICED_BIN_PRICING_H
#define PACKING_OFFLINE_PRICED_BIN_PRICING_H

#include "packing/offline/fill/window.h"
#include "packing/offline/priced_bin/state.h"
#include "packing/util/sort.h"

/* A place for a box in a pattern. */
typedef struct Slot
{
	int32_t item_type;
	uint8_t turn;
	Tick origin[MAX_BOX_DIMS];
} Slot;

static inline void
slot_fill(const Slot *slot, const Instance *instance, int32_t item, int32_t bin, Layout *layout)
{
	size_t dims = (size_t) instance->spec.dims;

	layout->bin[item] = bin;
	layout->turn[item] = slot->turn;
	memcpy(layout->origin + dims * (size_t) item, slot->origin, sizeof(Tick) * dims);
}

/* A way to fill one bin. Slots of one item type need not be adjacent. */
typedef struct BinPattern
{
	int32_t type;
	int32_t count;
	Slot *slots;
} BinPattern;

typedef struct Pricing
{
	PricedState *priced;
	Budget *budget;
	const double *values;	/* of each item type */
	const int32_t *waiting; /* of each item type; no pattern has more */
	double *priorities;
	Layout scratch;
	Window window; /* with one box for each item type */
	SortEntry *order;

	BinPattern best;
	double best_value;
} Pricing;

/* The arrays may change between calls. */
extern Pricing pricing_create(PricedState *priced, const double *values, const int32_t *waiting,
							  Budget *budget);

/*
 * Fills a bin of the type at random, beginning with this item type if it fits. Makes that
 * the best pattern if its boxes' values add up to more than "best_value".
 */
extern void pricing_try(Pricing *pricing, int32_t type, int32_t first);

#endif
