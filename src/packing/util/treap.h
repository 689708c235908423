/*
 * treap.h
 *	  Records in order of room, then id: in memory what the store's index is on disk.
 */
#ifndef PACKING_UTIL_TREAP_H
#define PACKING_UTIL_TREAP_H

#include "packing/util/host.h"

/* The first member of whatever is kept in order. Its keys stay as they are while it is in. */
typedef struct OrderNode
{
	int64_t room;
	int64_t id;
	struct OrderNode *child[2];
	struct OrderNode *next;
} OrderNode;

static inline bool
order_precedes(const OrderNode *left, const OrderNode *right)
{
	return left->room != right->room ? left->room < right->room : left->id < right->id;
}

extern void order_insert(OrderNode **root, OrderNode *node);
extern void order_remove(OrderNode **root, const OrderNode *node);

/* The first node with at least this room, or NULL. */
extern OrderNode *order_seek(OrderNode *root, int64_t room);

#endif
