/*
 * window.h
 *	  A window: some bins of a layout, copied into the form that the local searches work on.
 *
 * Coordinates lie on a grid that is coarse enough for a corner to fit one machine
 * word, with a lane for each axis (util/lanes.h). A fit test then takes a few
 * instructions in any dimension.
 *
 * The grid's unit is 1 unless a capacity is too long for a lane. Then boxes are
 * rounded outward, so what fits on the grid fits in the bin, though an exact fit can
 * be missed. A box that has not moved keeps its exact place.
 */
#ifndef PACKING_OFFLINE_FILL_WINDOW_H
#define PACKING_OFFLINE_FILL_WINDOW_H

#include "packing/offline/fill/grid_spaces.h"
#include "packing/offline/fill/surrogate.h"

/* In place of a shape: the box still lies where the layout has it. */
#define UNMOVED (-1)

typedef struct WindowBox
{
	Word shapes[MAX_TURNS]; /* its different extents that fit a bin */
	Word least;				/* the shortest of them on each axis */
	uint8_t turns[MAX_TURNS];
	uint8_t shape_count;
	int32_t item;
	int32_t item_type;
	int32_t group;
	Tick weight;
	double volume;	/* on the grid */
	double size;	/* its surrogate size */
	double penalty; /* for leaving it unplaced; see bin/refill.c */
} WindowBox;

typedef struct Placed
{
	Cuboid at;
	int32_t box;
	int32_t shape; /* or UNMOVED */
} Placed;

/* A type of bin, on the grid. */
typedef struct WindowType
{
	Word capacity;
	double volume;
	Tick max_weight;
} WindowType;

typedef struct WindowBin
{
	int32_t type;
	Word capacity; /* of that type */
	Placed *placed;
	int32_t count;
	int32_t allocated;
	GridSpaces free;
	Word longest; /* no space is longer on any axis */
	Tick weight_left;
	double volume_left;
	uint64_t groups; /* group_bit() of each of its boxes */
	double load;	 /* the sum of its boxes' sizes */
} WindowBin;

typedef struct Window
{
	const Instance *instance;
	Lanes lanes;
	Tick unit[MAX_BOX_DIMS];
	Word capacity; /* no type is longer on any axis */
	Word least;	   /* no box is shorter on any axis */
	double bin_volume;
	WindowType *types; /* as the catalogue numbers them */
	WindowBox *boxes;
	int32_t box_count;
	WindowBin *bins;
	int32_t bin_count;
	Budget *budget;
} Window;

/* With empty bins of type 0, and room for this many boxes. */
extern Window window_create(const Instance *instance, int32_t bins, int32_t boxes, Budget *budget);

/* Makes the item the window's next box, in no bin. Returns its item type. */
extern int32_t window_add_item(Window *window, const Surrogate *surrogate, int32_t item);

/* Adds the item at its place in the layout, without updating the bin's spaces. */
extern void window_load(Window *window, const Surrogate *surrogate, const Layout *layout,
						int32_t item, int32_t bin);

/* The origin, in the instance's units, of a box that was placed on the grid. */
extern void window_origin(const Window *window, const Placed *placed, Tick *origin);

/* Writes the origins and turns of a bin's boxes, and gives them this bin number. */
extern void window_store(const Window *window, const WindowBin *bin, int32_t number,
						 Layout *layout);

/* Makes the bin one empty space, of the size of its type. */
extern void window_clear_bin(const Window *window, WindowBin *bin);

/*
 * Puts a box into the space, in the corner that is nearest to a corner of the bin.
 * That keeps the free space together in the middle.
 */
extern void window_place(const Window *window, WindowBin *bin, int32_t box, int shape,
						 Cuboid space);

/* Works out the bin's spaces from its boxes. Leaves it none if the budget runs out. */
extern void window_find_spaces(const Window *window, WindowBin *bin);

/* Recomputes the bin's "longest" from its spaces, so that window_may_fit() rules out more. */
extern void window_update_longest(const Window *window, WindowBin *bin);

static inline void
window_swap_bins(WindowBin *left, WindowBin *right)
{
	WindowBin spare = *left;

	*left = *right;
	*right = spare;
}

static inline uint64_t
group_bit(int32_t group)
{
	return (uint64_t) (group != 0) << (group & 63);
}

extern bool window_has_group(const Window *window, const WindowBin *bin, int32_t group);

/* Whether the bin's weight limit and its groups let the box in. */
static inline bool
window_admits(const Window *window, const WindowBin *bin, const WindowBox *box)
{
	return box->weight <= bin->weight_left && ((bin->groups & group_bit(box->group)) == 0 ||
											   !window_has_group(window, bin, box->group));
}

/* A quick test that is false only if the box cannot go into the bin. */
static inline bool
window_may_fit(const Window *window, const WindowBin *bin, const WindowBox *box)
{
	return (lanes_all_at_most(window->lanes.guards, box->least, bin->longest) &
			(box->volume <= bin->volume_left)) &&
		   window_admits(window, bin, box);
}

#endif
