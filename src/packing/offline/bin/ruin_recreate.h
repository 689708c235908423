/*
 * ruin_recreate.h
 *	  A local search that finds room in a window's bins for the boxes of one of them.
 */
#ifndef PACKING_OFFLINE_BIN_RUIN_RECREATE_H
#define PACKING_OFFLINE_BIN_RUIN_RECREATE_H

#include "packing/offline/bin/best_fit.h"
#include "packing/util/sort.h"

typedef struct RuinRecreate
{
	Window *window;
	Random *random;
	int32_t *unplaced; /* the boxes that have no place */
	int32_t unplaced_count;
	double removed_load;
	int32_t bins_tried; /* since prices last rose */
	int64_t raises;
	double best_fit_lead; /* the work that it has had beyond its share */

	/* A step lays the first bins of "order" anew, in "trials". */
	int32_t *order;
	WindowBin *trials;
	Candidate *queue;
	int32_t queued;
	SortEntry *entries;
	BestFit best_fit;
} RuinRecreate;

/* For a window that is loaded. */
extern RuinRecreate ruin_recreate_create(Window *window, Random *random);

/* Takes the lightest of at least two bins out of the window. The unplaced must be empty. */
extern void ruin_recreate_remove_bin(RuinRecreate *state);

/*
 * Takes steps until it has done this much work, or the unplaced is empty. Then it
 * returns true, and leaves no empty bin in the window.
 */
extern bool ruin_recreate_run(RuinRecreate *state, int64_t work);

/* Gives the dissolved bin back. Says whether all boxes then have a place, and it is lighter. */
extern bool ruin_recreate_restore_bin(RuinRecreate *state);

#endif
