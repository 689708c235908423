/*
 * overlap.c
 *	  Finding overlapping boxes with a bounding volume hierarchy.
 *
 * The tree's shape is fixed first, by cutting all the boxes at their median again
 * and again. Then the boxes are taken in order. Each is looked up in the tree, and
 * accepted if it overlaps no accepted one. A node's bounds cover only accepted
 * boxes, which are disjoint, so even a heap of boxes on one spot is checked in
 * about n log n steps.
 */
#include "packing/model/overlap.h"

#include "packing/util/work.h"

/* Larger leaves mean fewer nodes and more pairs to compare. A round figure. */
#define LEAF_BOXES 8

typedef struct Member
{
	Tick centre; /* doubled, along the axis that is being cut */
	int32_t box;
	bool accepted;
} Member;

/* Node n has the children 2n and 2n + 1, which share its members evenly. */
typedef struct Node
{
	int32_t number;
	int32_t first;
	int32_t count;
} Node;

typedef struct BoxTree
{
	const Spec *spec;
	const PackItem *const *boxes;
	Member *members;
	Tick *bounds; /* for each node, the lowest corner and then the highest */
	Random random;
	Budget budget; /* never runs out; it only paces the polls */
} BoxTree;

static Node
node_child(Node node, bool upper)
{
	int32_t half = node.count / 2;

	if (upper)
		return (Node){2 * node.number + 1, node.first + half, node.count - half};
	return (Node){2 * node.number, node.first, half};
}

static Tick *
node_bounds(const BoxTree *tree, Node node)
{
	return tree->bounds + (size_t) node.number * 2 * (size_t) tree->spec->dims;
}

/* The axis along which the most boxes could stand in a row: a cut there splits the fewest. */
static int
choose_axis(const BoxTree *tree, Node node)
{
	int32_t step = node.count / 64 + 1;
	double best_row = -1;
	int best = 0;

	for (int axis = 0; axis < tree->spec->dims; axis++)
	{
		Tick lowest = INT64_MAX;
		Tick highest = 0;
		double sides = 0;

		for (int32_t i = 0; i < node.count; i += step)
		{
			const PackItem *box = tree->boxes[tree->members[node.first + i].box];
			Tick centre = item_origin(tree->spec, box)[axis] + box->extent[axis] / 2;

			lowest = centre < lowest ? centre : lowest;
			highest = centre > highest ? centre : highest;
			sides += (double) box->extent[axis];
		}
		if ((double) (highest - lowest) / sides > best_row)
		{
			best_row = (double) (highest - lowest) / sides;
			best = axis;
		}
	}
	return best;
}

/* Hoare's selection: brings the members with the lower centres into the first half. */
static void
split_at_median(BoxTree *tree, Member *members, int32_t count)
{
	int32_t median = count / 2;

	for (int32_t first = 0, last = count - 1; first < last;)
	{
		Tick pivot = members[first + random_below(&tree->random, last - first + 1)].centre;
		int32_t left = first;
		int32_t right = last;

		while (left <= right)
		{
			budget_spend(&tree->budget, 2);
			if (members[left].centre < pivot)
				left++;
			else if (members[right].centre > pivot)
				right--;
			else
			{
				Member lower = members[right];

				members[right--] = members[left];
				members[left++] = lower;
			}
		}
		if (right < median)
			first = left;
		if (median < left)
			last = right;
	}
}

static void
shape_tree(BoxTree *tree, Node node)
{
	Member *members = tree->members + node.first;
	Tick *bounds = node_bounds(tree, node);
	int axis;

	for (axis = 0; axis < tree->spec->dims; axis++)
	{
		bounds[axis] = INT64_MAX;
		bounds[tree->spec->dims + axis] = 0;
	}
	if (node.count <= LEAF_BOXES)
		return;

	axis = choose_axis(tree, node);
	for (int32_t i = 0; i < node.count; i++)
	{
		const PackItem *box = tree->boxes[members[i].box];

		budget_spend(&tree->budget, 10);
		members[i].centre = 2 * item_origin(tree->spec, box)[axis] + box->extent[axis];
	}
	split_at_median(tree, members, node.count);
	shape_tree(tree, node_child(node, false));
	shape_tree(tree, node_child(node, true));
}

static bool
boxes_overlap(const Spec *spec, const PackItem *one, const PackItem *other)
{
	for (int axis = 0; axis < spec->dims; axis++)
	{
		Tick offset = item_origin(spec, other)[axis] - item_origin(spec, one)[axis];

		if (offset >= one->extent[axis] || -offset >= other->extent[axis])
			return false;
	}
	return true;
}

/* An accepted box under the node that overlaps this one, or NULL. */
static const PackItem *
find_accepted(BoxTree *tree, Node node, const PackItem *box)
{
	const Tick *origin = item_origin(tree->spec, box);
	const Tick *lowest = node_bounds(tree, node);
	const Tick *highest = lowest + tree->spec->dims;

	budget_spend(&tree->budget, 20);
	for (int axis = 0; axis < tree->spec->dims; axis++)
		if (origin[axis] >= highest[axis] || origin[axis] + box->extent[axis] <= lowest[axis])
			return NULL;

	if (node.count > LEAF_BOXES)
	{
		const PackItem *found = find_accepted(tree, node_child(node, false), box);

		return found ? found : find_accepted(tree, node_child(node, true), box);
	}
	for (int32_t i = node.first; i < node.first + node.count; i++)
		if (tree->members[i].accepted &&
			boxes_overlap(tree->spec, box, tree->boxes[tree->members[i].box]))
			return tree->boxes[tree->members[i].box];
	return NULL;
}

static void
accept_member(const BoxTree *tree, Node node, int32_t member)
{
	const PackItem *box = tree->boxes[tree->members[member].box];
	const Tick *origin = item_origin(tree->spec, box);

	tree->members[member].accepted = true;
	for (;;)
	{
		Tick *lowest = node_bounds(tree, node);
		Tick *highest = lowest + tree->spec->dims;

		for (int axis = 0; axis < tree->spec->dims; axis++)
		{
			Tick end = origin[axis] + box->extent[axis];

			lowest[axis] = origin[axis] < lowest[axis] ? origin[axis] : lowest[axis];
			highest[axis] = end > highest[axis] ? end : highest[axis];
		}
		if (node.count <= LEAF_BOXES)
			return;
		node = node_child(node, member >= node_child(node, true).first);
	}
}

/* One more than the highest node number in a tree of this many boxes. */
static size_t
count_nodes(int32_t boxes)
{
	size_t leaves = 1;

	while (leaves * LEAF_BOXES < (size_t) boxes)
		leaves *= 2;
	return 2 * leaves;
}

void
overlaps_find(const Spec *spec, const PackItem *const *boxes, int32_t count, OverlapReport report,
			  void *context)
{
	Node root = {1, 0, count};
	BoxTree tree = {.spec = spec, .boxes = boxes};
	int32_t *member_of;

	if (count < 2)
		return;
	tree.members = NEW_ARRAY(Member, count);
	tree.bounds = NEW_ARRAY(Tick, count_nodes(count) * 2 * (size_t) spec->dims);
	member_of = NEW_ARRAY(int32_t, count);

	for (int32_t i = 0; i < count; i++)
		tree.members[i] = (Member){.box = i};
	shape_tree(&tree, root);
	for (int32_t i = 0; i < count; i++)
	{
		budget_spend(&tree.budget, 10);
		member_of[tree.members[i].box] = i;
	}

	for (int32_t i = 0; i < count; i++)
	{
		const PackItem *earlier = find_accepted(&tree, root, boxes[i]);

		if (earlier)
			report(boxes[i], earlier, context);
		else
			accept_member(&tree, root, member_of[i]);
	}
	host_free(member_of);
	host_free(tree.bounds);
	host_free(tree.members);
}
