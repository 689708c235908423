/*
 * best_fit.h
 *	  Filling a window's bins from a queue of boxes: the lowest space picks the box that suits it.
 */
#ifndef PACKING_OFFLINE_BIN_BEST_FIT_H
#define PACKING_OFFLINE_BIN_BEST_FIT_H

#include "packing/offline/bin/window.h"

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
	double *least_volume; /* of the queue's boxes up to each */

	/* The shapes of the waiting boxes, in the queue's order, and whose each one is. */
	Word *shapes;
	int32_t *owners;
	int32_t count;
	int32_t withdrawn;

	/* Drawn anew for each queue. */
	Word up;	  /* the guard of the axis along which a bin fills up */
	Word snug;	  /* a gap up to this counts as none */
	double bonus; /* multiplies the priority, for each axis without a gap */
} BestFit;

extern BestFit best_fit_create(const Window *window);

/* The queue is in order of falling priority. */
extern void best_fit_start(BestFit *fit, Candidate *queue, int32_t count, Random *random);

/* Marks the boxes that it places as no longer waiting. The bin is left without spaces. */
extern void best_fit_fill(BestFit *fit, WindowBin *bin);

#endif
