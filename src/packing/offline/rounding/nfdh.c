/*
 * nfdh.c
 *	  Next fit decreasing height (NFDH), in any number of dimensions.
 *
 * In two dimensions, pieces are sorted by falling height and put side by side on a
 * shelf that is as high as its first piece. When the next does not fit, a new shelf
 * begins on top. With more dimensions, a region is cut into slabs along its last
 * axis in that way, and each slab is filled by the same rule with one axis fewer.
 *
 * Where the textbook rule would close a shelf, this code still takes a later piece
 * that fits. That only shortens the queue, so the known bounds on the waste hold.
 */
#include "packing/offline/rounding/nfdh.h"

/*
 * Pieces that are tried before a shelf is closed. More could fill it better, but
 * each shelf would take longer. A round figure.
 */
#define LOOK_AHEAD 8

Nfdh
nfdh_create(const Pieces *pieces, Selection selection)
{
	int last = pieces->spec->dims - 1;
	Nfdh nfdh = {.pieces = pieces, .queue = selection, .waiting = selection.count};

	selection_sort(selection, pieces, last);
	nfdh.heights = NEW_ARRAY(Tick, selection.count);
	nfdh.skip = NEW_ARRAY(int32_t, selection.count + 1);
	for (int32_t place = 0; place < selection.count; place++)
	{
		host_poll_every(place);
		nfdh.heights[place] = piece_extent(pieces, selection.at[place])[last];
		nfdh.skip[place] = place;
	}
	nfdh.skip[selection.count] = selection.count;
	return nfdh;
}

/* The first unplaced piece from this position on. It shortens the links as union-find does. */
static int32_t
next_waiting(const Nfdh *nfdh, int32_t place)
{
	while (nfdh->skip[place] != place)
	{
		nfdh->skip[place] = nfdh->skip[nfdh->skip[place]];
		place = nfdh->skip[place];
	}
	return place;
}

/* The first unplaced piece from this position on that is at most this high. */
static int32_t
next_no_higher(const Nfdh *nfdh, int32_t from, Tick height)
{
	int32_t end = nfdh->queue.count;

	from = next_waiting(nfdh, from);
	if (from == end || nfdh->heights[from] <= height)
		return from;
	while (from < end)
	{
		int32_t middle = from + (end - from) / 2;

		if (nfdh->heights[middle] > height)
			from = middle + 1;
		else
			end = middle;
	}
	return next_waiting(nfdh, from);
}

/* The position of an unplaced piece that fits the room, or -1. */
static int32_t
next_fitting(const Nfdh *nfdh, int32_t from, const Tick *room)
{
	const Spec *spec = nfdh->pieces->spec;
	Tick height = room[spec->dims - 1];

	for (int axis = 0; spec->problem->cubes && axis < spec->dims; axis++)
		height = room[axis] < height ? room[axis] : height;
	from = next_no_higher(nfdh, from, height);
	for (int tried = 0; tried < LOOK_AHEAD && from < nfdh->queue.count; tried++)
	{
		const Tick *extent = piece_extent(nfdh->pieces, nfdh->queue.at[from]);
		bool fits = true;

		for (int axis = 0; axis < spec->dims; axis++)
			fits &= extent[axis] <= room[axis];
		if (fits)
			return from;
		from = next_waiting(nfdh, from + 1);
	}
	return -1;
}

/* Fills the region with slabs along the axis, and returns the length used. Restores *region. */
static Tick
fill_along(Nfdh *nfdh, int32_t bin, Region *region, int axis, int32_t from)
{
	Tick start = region->origin[axis];
	Tick length = region->size[axis];
	Tick used = 0;

	while ((from = next_fitting(nfdh, from, region->size)) >= 0)
	{
		int32_t piece = nfdh->queue.at[from];
		Tick thickness = piece_extent(nfdh->pieces, piece)[axis];

		budget_spend(&nfdh->poll_budget, 100);
		region->size[axis] = thickness;
		if (axis > 0)
			fill_along(nfdh, bin, region, axis - 1, from);
		else
		{
			piece_place(nfdh->pieces, piece, bin, region->origin);
			nfdh->skip[from] = from + 1;
			nfdh->waiting--;
		}
		used += thickness;
		region->origin[axis] = start + used;
		region->size[axis] = length - used;
	}
	region->origin[axis] = start;
	region->size[axis] = length;
	return used;
}

Tick
nfdh_fill(Nfdh *nfdh, int32_t bin, const Region *region)
{
	Region rest;

	if (nfdh->waiting == 0)
		return 0;
	rest = *region;
	budget_spend(&nfdh->poll_budget, 200);
	return fill_along(nfdh, bin, &rest, nfdh->pieces->spec->dims - 1, 0);
}

void
nfdh_fill_bins(Nfdh *nfdh)
{
	Region whole = region_of_bin(nfdh->pieces->spec);

	while (nfdh->waiting > 0)
		nfdh_fill(nfdh, (int32_t) nfdh->pieces->layout->cost++, &whole);
}
