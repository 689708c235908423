/*
 * box_tree.h
 *	  An index of the boxes in one bin, which finds those that a given box would overlap.
 */
#ifndef PACKING_MODEL_BOX_TREE_H
#define PACKING_MODEL_BOX_TREE_H

#include "packing/model/items.h"

typedef struct BoxTree BoxTree;

/*
 * Makes a tree whose shape suits these boxes, which it numbers from 0. None is in it
 * until it is put there. It lives in the current arena, and keeps no pointer to a box.
 */
extern BoxTree *box_tree_create(const Spec *spec, const PackItem *const *boxes, int32_t count);
extern void box_tree_free(BoxTree *tree);

/* The box may have changed, but searches slow down if many lie far from where they did. */
extern void box_tree_put(BoxTree *tree, int32_t number, const PackItem *box);
extern void box_tree_remove(BoxTree *tree, int32_t number);

/* The number of a box in the tree that overlaps this one and is not "except"; else -1. */
extern int32_t box_tree_find(BoxTree *tree, const PackItem *box, int32_t except);

#endif
