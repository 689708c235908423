/*
 * instance.h
 *	  What offline algorithms work on: size types with counts, and layouts of them.
 */
#ifndef PACKING_OFFLINE_COMMON_INSTANCE_H
#define PACKING_OFFLINE_COMMON_INSTANCE_H

#include "packing/model/items.h"
#include "packing/util/work.h"

/*
 * Sizes are divided by their greatest common divisor (for each axis, unless
 * axes can swap or items are cubes) and capacities rounded down to match, so
 * most instances have small numbers again; the rest keep ticks up to
 * MAX_CAPACITY. There is at least one item, no box has a zero side, and no
 * vector is all zeros. Under rotation sizes are canonical, so turn 0 may not fit.
 *
 * Types are in order of falling volume, then of falling sides and weight. The
 * items of type t are numbered first[t] to first[t + 1] - 1.
 */
typedef struct Instance
{
	Spec spec; /* with the reduced capacity and max_weight */
	int32_t item_types;
	int32_t items;
	Tick *sizes;	/* types * dims */
	Tick *weights;	/* for each type; NULL without max_weight */
	int32_t *first; /* types + 1 */
} Instance;

static inline const Tick *
instance_size(const Instance *instance, int32_t item_type)
{
	return instance->sizes + (size_t) item_type * (size_t) instance->spec.dims;
}

static inline int32_t
instance_count(const Instance *instance, int32_t item_type)
{
	return instance->first[item_type + 1] - instance->first[item_type];
}

static inline Tick
instance_weight(const Instance *instance, int32_t item_type)
{
	return instance->weights != NULL ? instance->weights[item_type] : 0;
}

static inline int32_t
instance_type_of(const Instance *instance, int32_t item)
{
	int32_t item_type = 0;

	for (int32_t span = instance->item_types; span > 1; span -= span / 2)
		item_type += instance->first[item_type + span / 2] <= item ? span / 2 : 0;
	return item_type;
}

/* The type of each item, in a new array. */
extern int32_t *instance_item_types(const Instance *instance);

static inline Tick
tick_max(Tick left, Tick right)
{
	return left > right ? left : right;
}

#define NO_BIN (-1)

/* A place for each item of an instance. */
typedef struct Layout
{
	Tick cost;
	int32_t *bin;  /* 0 to cost - 1, each in use; 0 in a strip */
	Tick *origin;  /* items * dims; NULL for vectors */
	uint8_t *turn; /* as spec_turn() takes it; NULL for vectors */
} Layout;

extern Layout layout_create(const Instance *instance); /* zeroed */

static inline void
layout_place_rectangle(Layout *layout, size_t item, Tick x, Tick y, int turn)
{
	layout->origin[2 * item] = x;
	layout->origin[2 * item + 1] = y;
	layout->turn[item] = (uint8_t) turn;
}

/* Makes a layout of a strip from one in bins, by putting them end to end, each cut to its contents.
 */
extern void layout_stack_bins(const Instance *instance, Layout *layout);

/* The state that the algorithms of "auto" share while they compete. */
typedef struct Search
{
	const Instance *instance;
	Budget budget;
	Random random;
	Tick lower_bound; /* an algorithm that proves a higher one raises it */
	Layout best;	  /* its cost is INT64_MAX until the first offer */
	const char *algorithm;
} Search;

/* Copies the layout if it is cheaper than the best so far, and says whether it was. */
extern bool search_offer(Search *search, const Layout *layout, const char *algorithm);

/*
 * Work is left and the bound is not met. What an algorithm does next must not
 * depend on how much is left: then a larger budget repeats a smaller one's
 * steps before it goes on, and cannot end worse.
 */
static inline bool
search_goes_on(const Search *search)
{
	return search->budget.left > 0 && search->best.cost > search->lower_bound;
}

#endif
