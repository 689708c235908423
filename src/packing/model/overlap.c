/*
 * overlap.c
 *	  Finding the boxes of one bin that overlap.
 *
 * The boxes are taken in order. Each is looked up in a tree of the earlier ones, and
 * joins it if it overlaps none. So the tree holds only disjoint boxes, and even a
 * heap of boxes on one spot is checked in about n log n steps.
 */
#include "packing/model/overlap.h"

#include "packing/model/box_tree.h"

void
overlaps_find(const Spec *spec, const PackItem *const *boxes, int32_t count, OverlapReport report,
			  void *context)
{
	BoxTree *tree;

	if (count < 2)
		return;
	tree = box_tree_create(spec, boxes, count);
	for (int32_t i = 0; i < count; i++)
	{
		int32_t earlier = box_tree_find(tree, boxes[i], -1);

		if (earlier >= 0)
			report(boxes[i], boxes[earlier], context);
		else
			box_tree_put(tree, i, boxes[i]);
	}
	box_tree_free(tree);
}
