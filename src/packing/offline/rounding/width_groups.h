/*
 * width_groups.h
 *	  Rounding the wide rectangles of a 2-D strip up to a few widths.
 */
#ifndef PACKING_OFFLINE_ROUNDING_WIDTH_GROUPS_H
#define PACKING_OFFLINE_ROUNDING_WIDTH_GROUPS_H

#include "packing/offline/rounding/pieces.h"

/* A smaller epsilon counts as this one, which keeps the LP within MAX_LP_ROWS. */
#define LEAST_STRIP_EPSILON 0.05
#define MAX_ABREAST 42
#define MAX_WIDTH_GROUPS 900

/* So few are not rounded, and their LP is solved as far as pricing can take it. */
#define FEW_WIDTHS 24

/* Far above what an LP takes; only numerical trouble should ever meet it. */
#define STRIP_SCHEME_WORK INT64_C(20000000000)

typedef struct WidthGroups
{
	Tick strip_width;
	double epsilon;
	int abreast; /* a rectangle is narrow if this many of it fit side by side */
	double area; /* of all pieces, as a length of strip */
	int32_t count;
	Tick widths[MAX_WIDTH_GROUPS]; /* falling */
} WidthGroups;

/* With no groups yet. */
extern WidthGroups *width_groups_create(const Pieces *pieces);

/*
 * Finds the groups for the wide pieces. With "both_turns", they also serve for
 * those that could be turned, whichever of them are.
 */
extern void width_groups_find(WidthGroups *groups, const Pieces *pieces, bool both_turns);

static inline bool
width_is_narrow(const WidthGroups *groups, Tick width)
{
	return width <= groups->strip_width / groups->abreast;
}

/* The narrowest group that is at least this wide, or -1. */
extern int32_t width_group_of(const WidthGroups *groups, Tick width);

/* Whether a piece is wide, and turned would be another wide piece that fits. */
extern bool width_has_choice(const WidthGroups *groups, const Tick *extent);

#endif
