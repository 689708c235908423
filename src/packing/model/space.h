/*
 * space.h
 *	  The free space of one bin, as a list of ticks that only the problem understands.
 *
 * A stored pool keeps this list in each bin's record, so that it can find a place
 * without reading the bin's items. The list may leave out some free space to stay
 * short, but never lists any that is taken.
 */
#ifndef PACKING_MODEL_SPACE_H
#define PACKING_MODEL_SPACE_H

#include "packing/model/items.h"
#include "packing/util/lists.h"

#define MAX_ROOM ((INT64_C(1) << 48) - 1)
#define MAX_PROBES 24  /* three for each zone of vector_space.c */
#define MAX_EVICTED 12 /* items that may make way for one other; a round figure */

/* A stretch of the last axis. Vectors ignore it. */
typedef struct Span
{
	Tick start;
	Tick end;
} Span;

/* What a space covers: a whole bin, or a section of a strip. */
typedef struct Region
{
	const Tick *capacity;
	Span span;
} Region;

/* An item that is looking for a place. */
typedef struct HoleRequest
{
	const PackItem *item;
	Tick limit; /* it must end at or before this position on the last axis */

	/* Vectors only: how much room on each axis matters, adding up to 1. NULL means alike. */
	const double *axis_weights;

	/* Boxes only: the distinct turns that fit an empty bin. */
	int turns;
	Tick extents[MAX_TURNS][MAX_BOX_DIMS];
} HoleRequest;

/* A free place for the item, in a bin that is in use. */
typedef struct Hole
{
	double score; /* the lower, the better */
	int turn;	  /* among the request's */
	Tick origin[MAX_BOX_DIMS];
} Hole;

/* One scan of the index: a range of rooms, and how many bins to look at from its low end. */
typedef struct Probe
{
	int64_t low;
	int64_t high;
	int bins;
	bool fallback; /* to be made only if the probes before it found nothing */
} Probe;

/* The items in a bin, each with a penalty for evicting it. INFINITY forbids that. */
typedef struct Residents
{
	const PackItem **items;
	double *penalties;
	int32_t count;
} Residents;

/* A place that is free once some residents have left. Its score is the sum of their penalties. */
typedef struct Eviction
{
	Hole hole;
	int count;
	int32_t evicted[MAX_EVICTED]; /* indexes among the residents */
} Eviction;

typedef struct SpaceMethods
{
	/* Makes the whole region free. */
	void (*reset)(const Spec *spec, Ticks *space, Region region);

	/* Whether ticks that were read from storage are safe to pass to the other methods. */
	bool (*is_valid)(const Spec *spec, const Ticks *space, Region region);

	/* Marks an item's place as taken, or as free again. */
	void (*take)(const Spec *spec, Ticks *space, const PackItem *item);
	void (*give)(const Spec *spec, Ticks *space, const PackItem *item, Region region);

	/* Cuts the list to "slack" times the length that a record may have; says whether it had to. */
	bool (*trim)(const Spec *spec, Ticks *space, int slack);

	/* Whether the place that the item names is known to be free. */
	bool (*holds)(const Spec *spec, const Ticks *space, const PackItem *item);

	/* Whether it could be the space that these items leave. */
	bool (*agrees)(const Spec *spec, const Ticks *space, Region region, const ItemList *items,
				   const Indexes *residents);

	/* The bin's key in the index, up to MAX_ROOM; and where in the index to look for an item. */
	int64_t (*room)(const Spec *spec, const Ticks *space);
	int (*probes)(const Spec *spec, const HoleRequest *request, Probe *probes);

	/*
	 * Rooms may fall into zones, each with an order of its own. This gives the rooms
	 * of each zone as a probe, and returns how many there are. NULL means one zone.
	 */
	int (*zones)(const Spec *spec, Probe *zones);

	/* These replace "best" only by a lower score, and say whether they did. */
	bool (*find)(const Spec *spec, const Ticks *space, double fill, const HoleRequest *request,
				 Hole *best);
	bool (*find_eviction)(const Spec *spec, const Ticks *space, Region region,
						  const Residents *residents, const HoleRequest *request, Eviction *best);

	/* Optional: by how much the space is too small for the item, to rank bins for evictions. */
	double (*shortfall)(const Spec *spec, const Ticks *space, const PackItem *item);
} SpaceMethods;

#endif
