/*
 * ruin_recreate.h
 *	  A local search that tries to empty one of a window's bins into the others.
 */
#ifndef PACKING_OFFLINE_BIN_RUIN_RECREATE_H
#define PACKING_OFFLINE_BIN_RUIN_RECREATE_H

#include "packing/offline/fill/best_fit.h"
#include "packing/util/sort.h"

typedef struct RuinRecreate
{
	Window *window;
	Random *random;
	int32_t *unplaced; /* the boxes that have no place */
	int32_t unplaced_count;
	int32_t bins_tried; /* since penalties last rose */
	int64_t raises;
	double best_fit_lead; /* the work that steps by spaces have had beyond their share */

	/* A step refills the first bins of "order", in "trials", from the boxes in "queue". */
	int32_t *order;
	WindowBin *trials;
	Candidate *queue;
	int32_t queued;
	SortEntry *entries;
	BestFit best_fit;
} RuinRecreate;

/* The window's boxes must all be loaded. */
extern RuinRecreate ruin_recreate_create(Window *window, Random *random);

/*
 * Takes the emptiest of at least two bins out of the window. Its boxes that fit no
 * other bin become the unplaced ones, of which there must be none before.
 */
extern void ruin_recreate_remove_bin(RuinRecreate *state);

/*
 * Takes steps until it has done this much work, or every box has a place. In that case
 * it returns true, and leaves no empty bin in the window.
 */
extern bool ruin_recreate_run(RuinRecreate *state, int64_t work);

#endif
