/*
 * regions.c
 *	  Size classes, regions and notes for the online algorithms for boxes.
 */
#include "packing/online/regions.h"

#include <string.h>

#define NAME_BITS (CLASS_BITS * MAX_BOX_DIMS)

/* A corner's note holds its bin, its "used" and then its origin. */
#define CORNER_HEAD 2

int
side_class(Tick capacity, Tick side)
{
	int halvings = 0;

	while (capacity > 1 && side <= capacity / 2)
	{
		capacity /= 2;
		halvings++;
	}
	return halvings;
}

double
rounding_loss(const Spec *spec)
{
	return 1 << spec->dims;
}

static int64_t
note_key(const Regions *regions, NoteKind kind, int64_t name)
{
	return ((((int64_t) kind << CLASS_BITS) + regions->layer_class) << NAME_BITS) + name;
}

bool
corner_read(const Regions *regions, NoteKind kind, int64_t name, Corner *corner)
{
	Tick ticks[CORNER_HEAD + MAX_BOX_DIMS];
	int dims = regions->spec->dims;

	if (!online_read_note(regions->context, note_key(regions, kind, name), ticks,
						  CORNER_HEAD + dims))
		return false;
	*corner = (Corner){.bin = ticks[0], .used = ticks[1]};
	memcpy(corner->origin, ticks + CORNER_HEAD, sizeof(Tick) * (size_t) dims);
	return true;
}

void
corner_write(const Regions *regions, NoteKind kind, int64_t name, const Corner *corner)
{
	Tick ticks[CORNER_HEAD + MAX_BOX_DIMS] = {corner->bin, corner->used};
	int dims = regions->spec->dims;

	memcpy(ticks + CORNER_HEAD, corner->origin, sizeof(Tick) * (size_t) dims);
	regions->context->write_note(regions->context, note_key(regions, kind, name), ticks,
								 CORNER_HEAD + dims);
}

void
corner_drop(const Regions *regions, NoteKind kind, int64_t name)
{
	regions->context->drop_note(regions->context, note_key(regions, kind, name));
}

static Corner
new_region(const Regions *regions)
{
	Corner region = {.bin = 1};

	if (regions->spec->problem->strip)
		region.origin[regions->dims] =
			regions->context->extend_strip(regions->context, regions->layer_length);
	else
		region.bin = regions->context->open_bin(regions->context);
	return region;
}

/*
 * Boxes with a zero side all go to the corner of the first region. If such a box is
 * what opens it, "used" stays 0 and regions_open() still hands it out as empty. So
 * these boxes never add a region to those that the others need.
 */
static Corner
first_region(const Regions *regions)
{
	Corner region;

	if (!corner_read(regions, NOTE_FIRST_REGION, 0, &region))
	{
		region = new_region(regions);
		corner_write(regions, NOTE_FIRST_REGION, 0, &region);
	}
	return region;
}

Corner
regions_open(const Regions *regions)
{
	Corner region = first_region(regions);

	if (region.used)
		return new_region(regions);
	region.used = 1;
	corner_write(regions, NOTE_FIRST_REGION, 0, &region);
	region.used = 0;
	return region;
}

/*
 * Picks the thinnest class of layers that holds this length. The classes' lengths are
 * the strip's first side, halved or doubled any number of times.
 */
static void
choose_layer(Regions *regions, Tick length)
{
	Tick longest = regions->spec->capacity[0];

	while (longest < MAX_STRIP_LENGTH)
		longest *= 2;
	regions->layer_class = side_class(longest, length);
	regions->layer_length =
		regions->layer_class ? longest >> regions->layer_class : MAX_STRIP_LENGTH;
}

static Corner
find_corner(Regions *regions, const Tick *extent, CornerFinder find)
{
	if (regions->spec->problem->strip)
	{
		regions->dims--;
		if (extent[regions->dims] == 0)
			return (Corner){.bin = 1};
		choose_layer(regions, extent[regions->dims]);
	}
	for (int axis = 0; axis < regions->dims; axis++)
		if (extent[axis] == 0)
			return first_region(regions);
	return find(regions, extent);
}

void
regions_place(const Spec *spec, OnlineContext *context, PackItem *item, CornerFinder find)
{
	Regions regions = {.spec = spec, .context = context, .dims = spec->dims};
	Corner corner = find_corner(&regions, item->extent, find);

	item->bin = online_noted_bin(spec, corner.bin);
	for (int axis = 0; axis < spec->dims; axis++)
	{
		if (corner.origin[axis] > spec->capacity[axis] - item->extent[axis])
			host_fail(FAIL_DAMAGED, "A note of the online algorithm points outside the bin.");
		item_origin(spec, item)[axis] = corner.origin[axis];
	}
}
