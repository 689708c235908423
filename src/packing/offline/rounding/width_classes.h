/*
 * width_classes.h
 *	  Rounds the wide rectangles of a 2-D strip up to a few widths.
 */
#ifndef PACKING_OFFLINE_ROUNDING_WIDTH_CLASSES_H
#define PACKING_OFFLINE_ROUNDING_WIDTH_CLASSES_H

#include "packing/offline/rounding/pieces.h"

/* A smaller epsilon counts as this one, which keeps the LP within MAX_LP_ROWS. */
#define LEAST_STRIP_EPSILON 0.05

/* Array sizes that suffice at that epsilon, where max_across is 41. */
#define MAX_ACROSS 42
#define MAX_WIDTH_CLASSES 900

/*
 * Up to this many widths are not rounded, and their LP is solved to the end, since
 * it is small. A round figure.
 */
#define FEW_WIDTHS 24

/* About 20 seconds: far above what an LP takes, so only numerical trouble should reach it. */
#define STRIP_SCHEME_WORK INT64_C(20000000000)

typedef struct WidthClasses
{
	Tick strip_width;
	double epsilon;
	int max_across; /* a rectangle is narrow if this many of it fit side by side */
	double area;	/* of all pieces, as a length of strip */
	int32_t count;
	Tick widths[MAX_WIDTH_CLASSES]; /* falling */
} WidthClasses;

/* Sets the parameters. There are no classes until width_classes_find(). */
extern WidthClasses *width_classes_create(const Pieces *pieces);

/*
 * Finds the classes for the wide pieces. With "both_turns", pieces for which
 * width_has_choice() holds count in both turns, so the classes serve whichever is
 * chosen.
 */
extern void width_classes_find(WidthClasses *classes, const Pieces *pieces, bool both_turns);

static inline bool
width_is_narrow(const WidthClasses *classes, Tick width)
{
	return width <= classes->strip_width / classes->max_across;
}

/* The narrowest class that is at least this wide, or -1. */
extern int32_t width_class_of(const WidthClasses *classes, Tick width);

/* Whether a piece is wide in both of its turns, and they differ and both fit. */
extern bool width_has_choice(const WidthClasses *classes, const Tick *extent);

#endif
