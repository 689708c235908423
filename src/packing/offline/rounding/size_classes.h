/*
 * size_classes.h
 *	  Rounds large boxes up to a few sizes, so that a configuration LP has few rows.
 */
#ifndef PACKING_OFFLINE_ROUNDING_SIZE_CLASSES_H
#define PACKING_OFFLINE_ROUNDING_SIZE_CLASSES_H

#include "packing/offline/rounding/pieces.h"

#define MAX_SIZE_CLASSES 128

typedef struct SizeClass
{
	Tick size[MAX_BOX_DIMS];			  /* the longest sides among its members at the start */
	Tick turned[MAX_TURNS][MAX_BOX_DIMS]; /* that size in each turn */
	double bin_share;					  /* about the share of a bin that one of them takes */
	Selection members;					  /* that have no place yet */
} SizeClass;

typedef struct SizeClasses
{
	const Pieces *pieces;
	int32_t count;
	SizeClass at[MAX_SIZE_CLASSES];
} SizeClasses;

/* The extent that a pattern reserves for one member in this turn. */
static inline const Tick *
size_class_slot(const SizeClasses *classes, int32_t size_class, int turn)
{
	return classes->at[size_class].turned[turn];
}

/*
 * Reorders the selection and keeps it. Either all pieces fit a bin as they stand,
 * or all have their sides in canonical order; otherwise a rounded size might fit no
 * bin.
 */
extern SizeClasses *size_classes_find(const Pieces *pieces, Selection large);

#endif
