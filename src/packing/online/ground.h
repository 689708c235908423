/*
 * ground.h
 *	  What the online algorithms for boxes build on: bins, or layers of a strip.
 *
 * A side's class is how often the capacity can be halved before the side stops
 * fitting. Halving rounds down to whole ticks, so two halves always fit their
 * whole, and a side above zero still exceeds half its class's exact share.
 */
#ifndef PACKING_GROUND_H
#define PACKING_GROUND_H

#include "packing/online/online.h"

#define CLASS_BITS 6 /* hold any class */

/* A supply of empty floors: bins, or the strip's layers of one class of length. */
typedef struct Ground
{
	const Spec *spec;
	OnlineContext *context;
	int dims; /* the bounded axes */
	int layer_class;
	Tick layer_length; /* below twice the length of any item of the class */
} Ground;

/* The lowest corner of a floor or of a part of one. */
typedef struct Spot
{
	Tick bin;
	Tick origin[MAX_BOX_DIMS];
	Tick used; /* how much of it is taken, in a unit that each kind of note chooses */
} Spot;

typedef enum NoteKind
{
	NOTE_FIRST_FLOOR,
	NOTE_FREE_SPACE,
	NOTE_OPEN_ROW
} NoteKind;

/* Finds the corner for a box that has no zero side. */
typedef Spot (*SpotFinder)(const Ground *ground, const Tick *extent);

/* Places any box. One with a zero side takes no space, and never reaches the finder. */
extern void ground_place(const Spec *spec, OnlineContext *context, PackItem *item, SpotFinder find);

extern Spot ground_open_floor(const Ground *ground);

/* The class of a side above zero, which then fits "capacity >> class". */
extern int side_class(Tick capacity, Tick side);

/* Each ground has notes of its own. A name takes up to CLASS_BITS * MAX_BOX_DIMS bits. */
extern bool ground_recall(const Ground *ground, NoteKind kind, int64_t name, Spot *spot);
extern void ground_note(const Ground *ground, NoteKind kind, int64_t name, const Spot *spot);
extern void ground_forget(const Ground *ground, NoteKind kind, int64_t name);

/* One layer of each class that is in use adds up to less than this. */
static inline double
layer_of_each_class(Tick longest)
{
	return 4 * (double) longest;
}

/* 2^d: what an algorithm loses by rounding each side up to its class. */
extern double rounding_loss(const Spec *spec);

#endif
