/*
 * ground.c
 *	  Floors, classes and notes for the online algorithms for boxes.
 */
#include "packing/online/ground.h"

#include <string.h>

#define NAME_BITS (CLASS_BITS * MAX_BOX_DIMS)

/* A spot's note holds its bin, its use and then its origin. */
#define SPOT_HEAD 2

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
note_key(const Ground *ground, NoteKind kind, int64_t name)
{
	return ((((int64_t) kind << CLASS_BITS) + ground->layer_class) << NAME_BITS) + name;
}

bool
ground_recall(const Ground *ground, NoteKind kind, int64_t name, Spot *spot)
{
	Tick ticks[SPOT_HEAD + MAX_BOX_DIMS];
	int dims = ground->spec->dims;

	if (!online_read_note(ground->context, note_key(ground, kind, name), ticks, SPOT_HEAD + dims))
		return false;
	*spot = (Spot){.bin = ticks[0], .used = ticks[1]};
	memcpy(spot->origin, ticks + SPOT_HEAD, sizeof(Tick) * (size_t) dims);
	return true;
}

void
ground_note(const Ground *ground, NoteKind kind, int64_t name, const Spot *spot)
{
	Tick ticks[SPOT_HEAD + MAX_BOX_DIMS] = {spot->bin, spot->used};
	int dims = ground->spec->dims;

	memcpy(ticks + SPOT_HEAD, spot->origin, sizeof(Tick) * (size_t) dims);
	ground->context->write_note(ground->context, note_key(ground, kind, name), ticks,
								SPOT_HEAD + dims);
}

void
ground_forget(const Ground *ground, NoteKind kind, int64_t name)
{
	ground->context->drop_note(ground->context, note_key(ground, kind, name));
}

static Spot
ask_for_floor(const Ground *ground)
{
	Spot floor = {.bin = 1};

	if (ground->spec->problem->strip)
		floor.origin[ground->dims] =
			ground->context->extend_strip(ground->context, ground->layer_length);
	else
		floor.bin = ground->context->open_bin(ground->context);
	return floor;
}

/*
 * Boxes with a zero side all go to the first floor. If one of them opens it, it
 * is still handed out as empty, so they never add a floor to those of the others.
 */
static Spot
first_floor(const Ground *ground)
{
	Spot floor;

	if (!ground_recall(ground, NOTE_FIRST_FLOOR, 0, &floor))
	{
		floor = ask_for_floor(ground);
		ground_note(ground, NOTE_FIRST_FLOOR, 0, &floor);
	}
	return floor;
}

Spot
ground_open_floor(const Ground *ground)
{
	Spot floor = first_floor(ground);

	if (floor.used)
		return ask_for_floor(ground);
	floor.used = 1;
	ground_note(ground, NOTE_FIRST_FLOOR, 0, &floor);
	floor.used = 0;
	return floor;
}

/* Lengths of layers are the strip's first side, halved or doubled. */
static void
choose_layer(Ground *ground, Tick length)
{
	Tick longest = ground->spec->capacity[0];

	while (longest < MAX_STRIP_LENGTH)
		longest *= 2;
	ground->layer_class = side_class(longest, length);
	ground->layer_length = ground->layer_class ? longest >> ground->layer_class : MAX_STRIP_LENGTH;
}

static Spot
find_spot(Ground *ground, const Tick *extent, SpotFinder find)
{
	if (ground->spec->problem->strip)
	{
		ground->dims--;
		if (extent[ground->dims] == 0)
			return (Spot){.bin = 1};
		choose_layer(ground, extent[ground->dims]);
	}
	for (int axis = 0; axis < ground->dims; axis++)
		if (extent[axis] == 0)
			return first_floor(ground);
	return find(ground, extent);
}

void
ground_place(const Spec *spec, OnlineContext *context, PackItem *item, SpotFinder find)
{
	Ground ground = {.spec = spec, .context = context, .dims = spec->dims};
	Spot spot = find_spot(&ground, item->extent, find);

	item->bin = online_noted_bin(spec, spot.bin);
	for (int axis = 0; axis < spec->dims; axis++)
	{
		if (spot.origin[axis] > spec->capacity[axis] - item->extent[axis])
			host_fail(FAIL_DAMAGED, "A note of the online algorithm points outside the bin.");
		item_origin(spec, item)[axis] = spot.origin[axis];
	}
}
