/*
 * halving.c
 *	  Halving boxes.
 */
#include "packing/online/halving.h"

/* A box's classes is the class of each of its sides. A whole region has only zeros. */
typedef struct SideClasses
{
	uint8_t of_axis[MAX_BOX_DIMS];
} SideClasses;

static int64_t
classes_name(SideClasses classes)
{
	int64_t name = 0;

	for (int axis = 0; axis < MAX_BOX_DIMS; axis++)
		name = (name << CLASS_BITS) + classes.of_axis[axis];
	return name;
}

static int
most_halved_axis(SideClasses classes)
{
	int most = 0;

	for (int axis = 1; axis < MAX_BOX_DIMS; axis++)
		if (classes.of_axis[axis] > classes.of_axis[most])
			most = axis;
	return most;
}

/*
 * Hand out a box of the given classes, halving a larger one if none is free. The
 * depth of the recursion is the sum of the of_axis, a few hundred at most.
 */
static void
take_box(const Regions *regions, SideClasses classes, Corner *box)
{
	int axis = most_halved_axis(classes);
	SideClasses parent = classes;
	Corner other_half;

	if (classes.of_axis[axis] == 0)
	{
		*box = regions_open(regions);
		return;
	}
	if (corner_read(regions, NOTE_FREE_SPACE, classes_name(classes), box))
	{
		corner_drop(regions, NOTE_FREE_SPACE, classes_name(classes));
		return;
	}
	parent.of_axis[axis]--;
	take_box(regions, parent, box);
	other_half = *box;
	other_half.origin[axis] += regions->spec->capacity[axis] >> classes.of_axis[axis];
	corner_write(regions, NOTE_FREE_SPACE, classes_name(classes), &other_half);
}

static Corner
find_box(const Regions *regions, const Tick *extent)
{
	SideClasses classes = {{0}};
	Corner box;

	for (int axis = 0; axis < regions->dims; axis++)
		classes.of_axis[axis] = (uint8_t) side_class(regions->spec->capacity[axis], extent[axis]);
	take_box(regions, classes, &box);
	return box;
}

void
halving_place(const Spec *spec, OnlineContext *context, PackItem *item)
{
	regions_place(spec, context, item, find_box);
}
