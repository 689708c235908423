/*
 * regions.h
 *	  What the online algorithms for boxes build on: bins, or layers of a strip.
 *
 * A side's class is how often the capacity can be halved before the side stops
 * fitting. Halving rounds down to whole ticks, so two halves always fit their
 * whole, and a side above zero still exceeds half its class's exact share.
 */
#ifndef PACKING_ONLINE_REGIONS_H
#define PACKING_ONLINE_REGIONS_H

#include "packing/online/online.h"

#define CLASS_BITS 6 /* hold any class */

/* A supply of empty floors: bins, or the strip's layers of one class of length. */
typedef struct Regions
{
	const Spec *spec;
	OnlineContext *context;
	int dims; /* the bounded axes */
	int layer_class;
	Tick layer_length; /* below twice the length of any item of the class */
} Regions;

/* The lowest corner of a region or of a part of one. */
typedef struct Corner
{
	Tick bin;
	Tick origin[MAX_BOX_DIMS];
	Tick used; /* how much of it is taken, in a unit that each kind of note chooses */
} Corner;

typedef enum NoteKind
{
	NOTE_FIRST_REGION,
	NOTE_FREE_SPACE,
	NOTE_OPEN_ROW
} NoteKind;

/* Finds the corner for a box that has no zero side. */
typedef Corner (*CornerFinder)(const Regions *regions, const Tick *extent);

/* Places any box. One with a zero side takes no space, and never reaches the finder. */
extern void regions_place(const Spec *spec, OnlineContext *context, PackItem *item,
						  CornerFinder find);

extern Corner regions_open(const Regions *regions);

/* The class of a side above zero, which then fits "capacity >> class". */
extern int side_class(Tick capacity, Tick side);

/* Each regions has notes of its own. A name takes up to CLASS_BITS * MAX_BOX_DIMS bits. */
extern bool corner_read(const Regions *regions, NoteKind kind, int64_t name, Corner *corner);
extern void corner_write(const Regions *regions, NoteKind kind, int64_t name, const Corner *corner);
extern void corner_drop(const Regions *regions, NoteKind kind, int64_t name);

/* One layer of each class that is in use adds up to less than this. */
static inline double
layer_of_each_class(Tick longest)
{
	return 4 * (double) longest;
}

/* 2^d: what an algorithm loses by rounding each side up to its class. */
extern double rounding_loss(const Spec *spec);

#endif
