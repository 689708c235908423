/*
 * halving.c
 *	  Halving boxes: an online algorithm for boxes in any number of dimensions.
 *
 * It works like a buddy allocator. An item gets a box whose sides are those of its
 * classes, which on d axes is less than 2^d times its volume. If no such box is free,
 * we take one that is twice as long on the most halved axis, cut it in two, and note
 * the other half as free.
 *
 * So at most one box of each shape is ever free, and one of every shape adds up to
 * less than 2^d - 1 regions. This takes the place of the paper's sketch for thin boxes
 * in three dimensions or more.
 */
#include "packing/online/halving.h"

/* The shape of a box, as the class of each of its sides. A whole region has only zeros. */
typedef struct SideClasses
{
	uint8_t of_axis[MAX_BOX_DIMS];
} SideClasses;

/* The name of the note that holds the free box of this shape. */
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
 * Hands out a box of the given shape, halving a larger one if none is free. The depth
 * of the recursion is the sum of the classes, a few hundred at most.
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
