/*
 * lengths.h
 *	  Boxes of one dimension are vectors, laid end to end in their bins.
 */
#ifndef PACKING_OFFLINE_VECTOR_LENGTHS_H
#define PACKING_OFFLINE_VECTOR_LENGTHS_H

#include "packing/offline/common/instance.h"

/* Runs a search for vectors on boxes of one dimension without weights, and gives them origins. */
extern void search_lengths_as_vectors(Search *search, void (*search_vectors)(Search *));

#endif
