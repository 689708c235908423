/*
 * box_tree.c
 *	  A bounding volume hierarchy over the boxes of one bin.
 *
 * The tree's shape is fixed first, by cutting all the boxes at their median again
 * and again. Each node has bounds that cover the boxes which have been put under it,
 * and counts those that are still there. A search skips the nodes that it misses or
 * that are empty, so among disjoint boxes it takes about log n steps.
 */
#include "packing/model/box_tree.h"

#include "packing/util/work.h"

/* Larger leaves mean fewer nodes and more pairs to compare. A round figure. */
#define LEAF_BOXES 8

typedef struct Member
{
	Tick centre; /* doubled, along the axis that is being cut */
	int32_t box;
	bool present;
} Member;

/* Node n has the children 2n and 2n + 1, which share its members evenly. */
typedef struct Node
{
	int32_t number;
	int32_t first;
	int32_t count;
} Node;

/* Bounds and places are each a lowest corner followed by a highest. */
struct BoxTree
{
	const Spec *spec;
	const PackItem *const *boxes; /* only while it is being shaped */
	Node root;
	Member *members;
	int32_t *member_of; /* for each box */
	Tick *places;		/* for each member */
	Tick *bounds;		/* for each node */
	int32_t *present;	/* for each node, how many boxes it has */
	Random random;
	Budget budget; /* never runs out; it only paces the polls */
};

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

/* One more than the highest node number in a tree of this many boxes. */
static size_t
count_nodes(int32_t boxes)
{
	size_t leaves = 1;

	while (leaves * LEAF_BOXES < (size_t) boxes)
		leaves *= 2;
	return 2 * leaves;
}

BoxTree *
box_tree_create(const Spec *spec, const PackItem *const *boxes, int32_t count)
{
	BoxTree *tree = NEW_ARRAY(BoxTree, 1);
	size_t corners = 2 * (size_t) spec->dims;

	*tree = (BoxTree){
		.spec = spec,
		.boxes = boxes,
		.root = {1, 0, count},
		.members = NEW_ARRAY(Member, count),
		.member_of = NEW_ARRAY(int32_t, count),
		.places = NEW_ARRAY(Tick, corners * (size_t) count),
		.bounds = NEW_ARRAY(Tick, corners * count_nodes(count)),
		.present = NEW_ZEROED(int32_t, count_nodes(count)),
	};
	for (int32_t i = 0; i < count; i++)
		tree->members[i] = (Member){.box = i};
	shape_tree(tree, tree->root);
	for (int32_t i = 0; i < count; i++)
	{
		budget_spend(&tree->budget, 10);
		tree->member_of[tree->members[i].box] = i;
	}
	tree->boxes = NULL;
	return tree;
}

void
box_tree_free(BoxTree *tree)
{
	host_free(tree->present);
	host_free(tree->bounds);
	host_free(tree->places);
	host_free(tree->member_of);
	host_free(tree->members);
	host_free(tree);
}

static Tick *
member_place(const BoxTree *tree, int32_t member)
{
	return tree->places + (size_t) member * 2 * (size_t) tree->spec->dims;
}

/* False if the box has a zero side, and so overlaps nothing. */
static bool
place_of(const Spec *spec, const PackItem *box, Tick *place)
{
	bool solid = true;

	for (int axis = 0; axis < spec->dims; axis++)
	{
		place[axis] = item_origin(spec, box)[axis];
		place[spec->dims + axis] = place[axis] + box->extent[axis];
		solid &= box->extent[axis] > 0;
	}
	return solid;
}

/* Counts the member in or out of the nodes above it, whose bounds grow to cover a present one. */
static void
set_present(BoxTree *tree, int32_t member, bool present)
{
	int dims = tree->spec->dims;
	const Tick *place = member_place(tree, member);
	int change = present - tree->members[member].present;

	budget_spend(&tree->budget, 100);
	tree->members[member].present = present;
	for (Node node = tree->root;; node = node_child(node, member >= node_child(node, true).first))
	{
		Tick *bounds = node_bounds(tree, node);

		tree->present[node.number] += change;
		for (int low = 0, high = dims; present && low < dims; low++, high++)
		{
			bounds[low] = place[low] < bounds[low] ? place[low] : bounds[low];
			bounds[high] = place[high] > bounds[high] ? place[high] : bounds[high];
		}
		if (node.count <= LEAF_BOXES)
			return;
	}
}

void
box_tree_put(BoxTree *tree, int32_t number, const PackItem *box)
{
	int32_t member = tree->member_of[number];

	set_present(tree, member, place_of(tree->spec, box, member_place(tree, member)));
}

void
box_tree_remove(BoxTree *tree, int32_t number)
{
	set_present(tree, tree->member_of[number], false);
}

static bool
places_overlap(int dims, const Tick *one, const Tick *other)
{
	for (int axis = 0; axis < dims; axis++)
		if (one[axis] >= other[dims + axis] || other[axis] >= one[dims + axis])
			return false;
	return true;
}

static int32_t
find_under(BoxTree *tree, Node node, const Tick *place, int32_t except)
{
	int dims = tree->spec->dims;

	budget_spend(&tree->budget, 20);
	if (tree->present[node.number] == 0 || !places_overlap(dims, place, node_bounds(tree, node)))
		return -1;
	if (node.count > LEAF_BOXES)
	{
		int32_t found = find_under(tree, node_child(node, false), place, except);

		return found >= 0 ? found : find_under(tree, node_child(node, true), place, except);
	}
	for (int32_t i = node.first; i < node.first + node.count; i++)
		if (tree->members[i].present && tree->members[i].box != except &&
			places_overlap(dims, place, member_place(tree, i)))
			return tree->members[i].box;
	return -1;
}

int32_t
box_tree_find(BoxTree *tree, const PackItem *box, int32_t except)
{
	Tick place[2 * MAX_BOX_DIMS];

	return place_of(tree->spec, box, place) ? find_under(tree, tree->root, place, except) : -1;
}
