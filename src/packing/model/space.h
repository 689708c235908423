/*
 * space.h
 *	  The free space of one bin, as a list of ticks that only the problem understands.
 *
 * A space may know of less room than there is, but never of more.
 */
#ifndef PACKING_MODEL_SPACE_H
#define PACKING_MODEL_SPACE_H

#include "packing/model/items.h"
#include "packing/util/lists.h"

#define MAX_ROOM ((INT64_C(1) << 48) - 1)
#define MAX_PROBES 24
#define MAX_EVICTED 12

/* A stretch of the last axis. Vectors ignore it. */
typedef struct Span
{
	Tick start;
	Tick end;
} Span;

/* An item that is looking for a place. */
typedef struct Request
{
	const PackItem *item;
	Tick limit; /* where it must end along the last axis */

	/* Vectors only: what room on each axis is worth, 1 in all. With NULL, the same on each. */
	const double *worth;

	/* Boxes only: the distinct turns that fit an empty bin. */
	int turns;
	Tick extents[MAX_TURNS][MAX_BOX_DIMS];
} Request;

typedef struct Hole
{
	double score; /* the lower, the better */
	int turn;	  /* among the request's */
	Tick origin[MAX_BOX_DIMS];
} Hole;

/* A range of rooms, and how many of its first bins are worth a look. */
typedef struct Probe
{
	int64_t low;
	int64_t high;
	int bins;
	bool fallback; /* only if nothing has been found */
} Probe;

/* The items in a bin, with what it costs to evict each. */
typedef struct Residents
{
	const PackItem **items;
	double *prices;
	int32_t count;
} Residents;

/* A place that is free once some residents have left. Its score is the sum of their prices. */
typedef struct Clearing
{
	Hole hole;
	int count;
	int32_t evicted[MAX_EVICTED];
} Clearing;

typedef struct SpaceMethods
{
	void (*reset)(const Spec *spec, Ticks *space, Span span);
	bool (*is_valid)(const Spec *spec, const Ticks *space);

	void (*take)(const Spec *spec, Ticks *space, const PackItem *item);
	void (*give)(const Spec *spec, Ticks *space, const PackItem *item, Span span);

	/* Keeps it within "slack" times the size that is stored; says whether room was forgotten. */
	bool (*trim)(const Spec *spec, Ticks *space, int slack);

	/* Whether the item fits just where it says. */
	bool (*holds)(const Spec *spec, const Ticks *space, const PackItem *item);

	/* Whether it could be the space that these items leave. */
	bool (*agrees)(const Spec *spec, const Ticks *space, const ItemList *items,
				   const Indexes *residents);

	/* The key by which a bin is found, up to MAX_ROOM, and the keys that suit a request. */
	int64_t (*room)(const Spec *spec, const Ticks *space);
	int (*probes)(const Spec *spec, const Request *request, Probe *probes);

	/* These replace "best" only by a lower score, and say whether they did. */
	bool (*find)(const Spec *spec, const Ticks *space, double fill, const Request *request,
				 Hole *best);
	bool (*clear)(const Spec *spec, const Ticks *space, Span span, const Residents *residents,
				  const Request *request, Clearing *best);
} SpaceMethods;

#endif
