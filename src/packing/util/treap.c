/*
 * treap.c
 *	  A treap whose priorities are hashes of the ids, with its nodes also linked in order.
 */
#include "packing/util/treap.h"

#include "packing/util/id_map.h"

static uint64_t
priority(const OrderNode *node)
{
	return hash_mix(hash_mix(0, (uint64_t) node->id), 0);
}

void
order_insert(OrderNode **root, OrderNode *node)
{
	OrderNode *neighbour[2] = {NULL, NULL};
	OrderNode **tail[2] = {&node->child[0], &node->child[1]};
	OrderNode **link = root;
	uint64_t rank = priority(node);

	while (*link != NULL && priority(*link) > rank)
	{
		bool below = order_precedes(*link, node);

		neighbour[!below] = *link;
		link = &(*link)->child[below];
	}

	/* The subtree that the node displaces is split into its two children. */
	for (OrderNode *rest = *link; rest != NULL;)
	{
		bool below = order_precedes(rest, node);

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
order_remove(OrderNode **root, const OrderNode *node)
{
	OrderNode *part[2] = {node->child[0], node->child[1]};
	OrderNode *previous = NULL;
	OrderNode **link = root;

	while (*link != node)
	{
		bool below = order_precedes(*link, node);

		previous = below ? *link : previous;
		link = &(*link)->child[below];
	}
	for (OrderNode *lower = part[0]; lower != NULL; lower = lower->child[1])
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

OrderNode *
order_seek(OrderNode *root, int64_t room)
{
	OrderNode *first = NULL;

	while (root != NULL)
	{
		first = root->room >= room ? root : first;
		root = root->child[root->room < room];
	}
	return first;
}
