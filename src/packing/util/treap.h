/*
 * treap.h
 *	  An ordered set of records, by room and then by id.
 *
 * It is to the records in memory what the store's index is to those on disk.
 */
#ifndef PACKING_UTIL_TREAP_H
#define PACKING_UTIL_TREAP_H

#include "packing/util/host.h"

/* The first member of the struct that is kept in order. Remove it before changing its keys. */
typedef struct TreapNode
{
	int64_t room;
	int64_t id;
	struct TreapNode *child[2];
	struct TreapNode *next;
} TreapNode;

static inline bool
treap_precedes(const TreapNode *left, const TreapNode *right)
{
	return left->room != right->room ? left->room < right->room : left->id < right->id;
}

extern void treap_insert(TreapNode **root, TreapNode *node);
extern void treap_remove(TreapNode **root, const TreapNode *node);

/* The first node with at least this room, or NULL. */
extern TreapNode *treap_seek(TreapNode *root, int64_t room);

/* The last node that precedes the key, which need not be in the tree; or NULL. */
extern TreapNode *treap_before(TreapNode *root, const TreapNode *key);

#endif
