/*
 * halving.c
 *	  Halving boxes.
 */
#include "packing/online/halving.h"

/* A box's type is the class of each of its sides. A whole floor has only zeros. */
typedef struct BoxType
{
	uint8_t classes[MAX_BOX_DIMS];
} BoxType;

static int64_t
type_name(BoxType type)
{
	int64_t name = 0;

	for (int axis = 0; axis < MAX_BOX_DIMS; axis++)
		name = (name << CLASS_BITS) + type.classes[axis];
	return name;
}

static int
most_halved_axis(BoxType type)
{
	int most = 0;

	for (int axis = 1; axis < MAX_BOX_DIMS; axis++)
		if (type.classes[axis] > type.classes[most])
			most = axis;
	return most;
}

/*
 * Hand out a box of the given type, halving a larger one if none is free. The
 * depth of the recursion is the sum of the classes, a few hundred at most.
 */
static void
take_box(const Ground *ground, BoxType type, Spot *box)
{
	int axis = most_halved_axis(type);
	BoxType parent = type;
	Spot other_half;

	if (type.classes[axis] == 0)
	{
		*box = ground_open_floor(ground);
		return;
	}
	if (ground_recall(ground, NOTE_FREE_SPACE, type_name(type), box))
	{
		ground_forget(ground, NOTE_FREE_SPACE, type_name(type));
		return;
	}
	parent.classes[axis]--;
	take_box(ground, parent, box);
	other_half = *box;
	other_half.origin[axis] += ground->spec->capacity[axis] >> type.classes[axis];
	ground_note(ground, NOTE_FREE_SPACE, type_name(type), &other_half);
}

static Spot
find_box(const Ground *ground, const Tick *extent)
{
	BoxType type = {{0}};
	Spot box;

	for (int axis = 0; axis < ground->dims; axis++)
		type.classes[axis] = (uint8_t) side_class(ground->spec->capacity[axis], extent[axis]);
	take_box(ground, type, &box);
	return box;
}

void
halving_place(const Spec *spec, OnlineContext *context, PackItem *item)
{
	ground_place(spec, context, item, find_box);
}
