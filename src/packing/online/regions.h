/*
 * regions.h
 *	  What the online algorithms for boxes share: size classes, regions and notes.
 *
 * Each of these algorithms rounds an item's sides up to a few sizes, and carves room
 * for it out of a region. A region is an empty bin or, in a strip, a new layer across
 * the whole width. Items of about the same length share layers, so within a layer the
 * length can be ignored, and it is packed like a bin with one axis less.
 *
 * A side's class is how often the capacity can be halved with the side still fitting.
 * In a bin of 100, sides from 51 to 100 have class 0, and those from 26 to 50 class 1.
 * Halving rounds down to whole ticks, so two halves always fit their whole, and a side
 * above zero still exceeds half its class's exact share.
 */
#ifndef PACKING_ONLINE_REGIONS_H
#define PACKING_ONLINE_REGIONS_H

#include "packing/online/online.h"

#define CLASS_BITS 6 /* enough to hold any class */

/* Where one item's regions come from: bins, or the strip's layers for its class of length. */
typedef struct Regions
{
	const Spec *spec;
	OnlineContext *context;
	int dims; /* the axes to be packed: all but a strip's last */
	int layer_class;
	Tick layer_length; /* below twice the length of any item of the class */
} Regions;

/* The lowest corner of a region, or of a part of one. */
typedef struct Corner
{
	Tick bin;
	Tick origin[MAX_BOX_DIMS];
	Tick used; /* how much of it is taken, in a unit that each kind of note chooses */
} Corner;

/* These numbers are part of the notes' keys, and so of the stored format. */
typedef enum NoteKind
{
	NOTE_FIRST_REGION, /* where boxes without volume go */
	NOTE_FREE_SPACE,   /* an unused part of a region */
	NOTE_OPEN_ROW	   /* a row, shelf or layer that is being filled */
} NoteKind;

/* An algorithm proper: finds room for a box that has no zero side. */
typedef Corner (*CornerFinder)(const Regions *regions, const Tick *extent);

/*
 * Sets an item's bin and origin by the finder. A box with a zero side needs no room,
 * and so no finder.
 */
extern void regions_place(const Spec *spec, OnlineContext *context, PackItem *item,
						  CornerFinder find);

/* Returns the corner of an empty region. */
extern Corner regions_open(const Regions *regions);

/* The class of a side above zero, which then fits "capacity >> class". */
extern int side_class(Tick capacity, Tick side);

/*
 * A corner as a note. Each class of layers has notes of its own, told apart by their
 * kind and a name of up to CLASS_BITS * MAX_BOX_DIMS bits. corner_read() is false if
 * there is no such note.
 */
extern bool corner_read(const Regions *regions, NoteKind kind, int64_t name, Corner *corner);
extern void corner_write(const Regions *regions, NoteKind kind, int64_t name, const Corner *corner);
extern void corner_drop(const Regions *regions, NoteKind kind, int64_t name);

/*
 * A bound on the total length of one layer from each class in use. The longest layer
 * is less than twice the longest item, and the others halve.
 */
static inline double
layer_of_each_class(Tick longest)
{
	return 4 * (double) longest;
}

/* 2^d: what an algorithm loses by rounding each side up to its class. */
extern double rounding_loss(const Spec *spec);

#endif
