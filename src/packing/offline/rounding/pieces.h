/*
 * pieces.h
 *	  A flat list of boxes, for the schemes to sort, turn and place one by one.
 *
 * A piece is an item, or a container of several items that is packed as one box
 * (see containers.c).
 */
#ifndef PACKING_OFFLINE_ROUNDING_PIECES_H
#define PACKING_OFFLINE_ROUNDING_PIECES_H

#include "packing/offline/common/instance.h"

typedef struct Pieces
{
	const Spec *spec;
	int32_t count;
	Tick *extents;	/* count * dims, as turned */
	Layout *layout; /* where they go */
} Pieces;

/* A list of pieces, by their numbers. */
typedef struct Selection
{
	int32_t *at;
	int32_t count;
} Selection;

/* A box-shaped part of a bin. */
typedef struct Region
{
	Tick origin[MAX_BOX_DIMS];
	Tick size[MAX_BOX_DIMS];
} Region;

/* The items of an instance, under their numbers and in turn 0. Clears the layout's turns. */
extern Pieces pieces_of_instance(const Instance *instance, Layout *layout);

static inline Tick *
piece_extent(const Pieces *pieces, int32_t piece)
{
	return pieces->extents + (size_t) piece * (size_t) pieces->spec->dims;
}

static inline Tick *
piece_origin(const Pieces *pieces, int32_t piece)
{
	return pieces->layout->origin + (size_t) piece * (size_t) pieces->spec->dims;
}

/*
 * Turns the piece and records that in the layout. Turns compose only in two
 * dimensions, so in three a piece may be turned just once.
 */
extern void piece_turn(const Pieces *pieces, int32_t piece, int turn);
extern void piece_place(const Pieces *pieces, int32_t piece, int32_t bin, const Tick *origin);

/* Their total volume, in bins or in a strip's length. */
extern double pieces_volume(const Pieces *pieces);

/* The longest side that any of them has on the axis. */
extern Tick pieces_longest(const Pieces *pieces, int axis);

/* An empty selection, with memory for all the pieces. */
extern Selection selection_create(const Pieces *pieces);
extern Selection selection_of_all(const Pieces *pieces);

static inline void
selection_add(Selection *selection, int32_t piece)
{
	host_poll_every(selection->count);
	selection->at[selection->count++] = piece;
}

/* Sorts by falling side on the axis; equal ones keep their order. */
extern void selection_sort(Selection selection, const Pieces *pieces, int axis);

extern Region region_of_bin(const Spec *spec);

#endif
