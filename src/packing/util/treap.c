/*
 * treap.c
 *	  A treap: a binary search tree that stays balanced by keeping priorities in heap order.
 *
 * Priorities are hashes of the ids, so the tree's shape does not depend on the
 * order of insertion. Each node also points to the next one in order, which makes
 * a step of a scan take constant time.
 */
#include "packing/util/treap.h"

#include "packing/util/id_map.h"

static uint64_t
priority(const TreapNode *node)
{
	return hash_mix(hash_mix(0, (uint64_t) node->id), 0);
}

void
treap_insert(TreapNode **root, TreapNode *node)
{
	TreapNode *neighbour[2] = {NULL, NULL};
	TreapNode **tail[2] = {&node->child[0], &node->child[1]};
	TreapNode **link = root;
	uint64_t rank = priority(node);

	while (*link != NULL && priority(*link) > rank)
	{
		bool below = treap_precedes(*link, node);

		neighbour[!below] = *link;
		link = &(*link)->child[below];
	}

	/* The subtree that the node displaces is split into its two children. */
	for (TreapNode *rest = *link; rest != NULL;)
	{
		bool below = treap_precedes(rest, node);

		neighbour[!below] = rest;
		*tail[!below] = rest;
		tail[!below] = &rest->child[below];
		rest = rest->child[below];
	}
	*tail[0] = NULL;
	*tail[1] = NULL;
	*link = node;
	node->next = neighbour[1];
	if (neighbour[0] != NULL)
		neighbour[0]->next = node;
}

void
treap_remove(TreapNode **root, const TreapNode *node)
{
	TreapNode *part[2] = {node->child[0], node->child[1]};
	TreapNode *previous = NULL;
	TreapNode **link = root;

	while (*link != node)
	{
		bool below = treap_precedes(*link, node);

		previous = below ? *link : previous;
		link = &(*link)->child[below];
	}
	for (TreapNode *lower = part[0]; lower != NULL; lower = lower->child[1])
		previous = lower;
	if (previous != NULL)
		previous->next = node->next;

	while (part[0] != NULL && part[1] != NULL)
	{
		bool side = priority(part[1]) > priority(part[0]);

		*link = part[side];
		link = &part[side]->child[!side];
		part[side] = *link;
	}
	*link = part[part[0] == NULL];
}

TreapNode *
treap_seek(TreapNode *root, int64_t room)
{
	TreapNode *first = NULL;

	while (root != NULL)
	{
		first = root->room >= room ? root : first;
		root = root->child[root->room < room];
	}
	return first;
}

TreapNode *
treap_before(TreapNode *root, const TreapNode *key)
{
	TreapNode *last = NULL;

	while (root != NULL)
	{
		bool below = treap_precedes(root, key);

		last = below ? root : last;
		root = root->child[below];
	}
	return last;
}
