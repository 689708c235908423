/*
 * pattern.c
 *	  Patterns: arrangements of one bin, with slots for boxes of rounded sizes.
 *
 * A pattern stores no coordinates. They are recomputed by carving its grids out of
 * an empty bin in order, which numbers the free regions the same way each time.
 */
#include "packing/offline/rounding/pattern.h"

#include <string.h>

Pattern
pattern_create(void)
{
	return (Pattern){0, NEW_ARRAY(SlotGrid, MAX_PATTERN_GRIDS)};
}

FreeRegions
free_regions_create(const Spec *spec)
{
	return (FreeRegions){0, NEW_ARRAY(Region, 1 + MAX_PATTERN_GRIDS * spec->dims)};
}

void
free_regions_reset(FreeRegions *regions, const Spec *spec)
{
	regions->count = 1;
	regions->at[0] = region_of_bin(spec);
}

Region
free_regions_carve(FreeRegions *regions, const SizeClasses *classes, const SlotGrid *grid)
{
	const Spec *spec = classes->pieces->spec;
	Region covered = regions->at[grid->region];
	const Tick *slot = size_class_slot(classes, grid->size_class, grid->turn);

	regions->at[grid->region].size[0] = 0;
	for (int cut = 0; cut < spec->dims; cut++)
	{
		int axis = grid->cuts[cut];
		Tick used = slot[axis] * grid->copies[axis];

		if (used < covered.size[axis])
		{
			Region *rest = &regions->at[regions->count++];

			*rest = covered;
			rest->origin[axis] += used;
			rest->size[axis] -= used;
		}
		covered.size[axis] = used;
	}
	return covered;
}

static int32_t
grid_slots(const SlotGrid *grid, int dims)
{
	int32_t slots = 1;

	for (int axis = 0; axis < dims; axis++)
		slots *= grid->copies[axis];
	return slots;
}

void
pattern_slots(const Pattern *pattern, const SizeClasses *classes, int32_t *slots)
{
	memset(slots, 0, sizeof(int32_t) * (size_t) classes->count);
	for (const SlotGrid *grid = pattern->grids; grid < pattern->grids + pattern->count; grid++)
		slots[grid->size_class] += grid_slots(grid, classes->pieces->spec->dims);
}

/* Places members of the grid's class until it is full or none is left. Returns how many. */
static int32_t
fill_grid(const SlotGrid *grid, SizeClasses *classes, int32_t bin, const Region *covered)
{
	const Pieces *pieces = classes->pieces;
	Selection *members = &classes->at[grid->size_class].members;
	int32_t slots = grid_slots(grid, pieces->spec->dims);
	int32_t filled = 0;

	for (; filled < slots && members->count > 0; filled++)
	{
		int32_t piece = members->at[--members->count];
		Tick origin[MAX_BOX_DIMS];
		int32_t rest = filled;

		host_poll_every(members->count);
		for (int axis = 0; axis < pieces->spec->dims; axis++)
		{
			int32_t copies = grid->copies[axis];

			origin[axis] = covered->origin[axis] + covered->size[axis] / copies * (rest % copies);
			rest /= copies;
		}
		piece_turn(pieces, piece, grid->turn);
		piece_place(pieces, piece, bin, origin);
	}
	return filled;
}

int32_t
pattern_fill(const Pattern *pattern, SizeClasses *classes, int32_t bin, FreeRegions *regions)
{
	int32_t placed = 0;

	free_regions_reset(regions, classes->pieces->spec);
	for (const SlotGrid *grid = pattern->grids; grid < pattern->grids + pattern->count; grid++)
	{
		Region covered = free_regions_carve(regions, classes, grid);
		int32_t filled = fill_grid(grid, classes, bin, &covered);

		if (filled == 0)
			regions->at[grid->region] = covered;
		placed += filled;
	}
	return placed;
}
