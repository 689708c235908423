/*
 * best_fit.h
 *	  Filling a window's bins from a queue of boxes, space by space.
 */
#ifndef PACKING_OFFLINE_FILL_BEST_FIT_H
#define PACKING_OFFLINE_FILL_BEST_FIT_H

#include "packing/offline/fill/window.h"

/* A box that waits for a place. */
typedef struct Candidate
{
	double priority;
	int32_t box;
	bool waiting;
} Candidate;

typedef struct BestFit
{
	const Window *window;
	Candidate *queue;
	double *least_volume; /* for each box of the queue, the least volume up to it */

	/* The shapes of the waiting boxes in the queue's order, each with its index in the queue. */
	Word *shapes;
	int32_t *owners;
	int32_t count;
	int32_t withdrawn; /* shapes that are still listed, though their box is placed */

	/* The rule's parameters, drawn at random for each queue. */
	Word up;	  /* the axis that counts as height, as its lane's guard bit */
	Word snug;	  /* a gap up to this counts as none */
	double bonus; /* multiplies the priority, for each axis without a gap */
} BestFit;

extern BestFit best_fit_create(const Window *window);

/* Takes a queue, in order of falling priority, for the next calls of best_fit_fill(). */
extern void best_fit_start(BestFit *fit, Candidate *queue, int32_t count, Random *random);

/* Marks the boxes that it places as no longer waiting. The bin is left without spaces. */
extern void best_fit_fill(BestFit *fit, WindowBin *bin);

#endif
