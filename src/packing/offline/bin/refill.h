/*
 * refill.h
 *	  The state and the parts of a step of ruin and recreate.
 */
#ifndef PACKING_OFFLINE_BIN_REFILL_H
#define PACKING_OFFLINE_BIN_REFILL_H

#include "packing/offline/fill/best_fit.h"
#include "packing/util/sort.h"

/*
 * The most by which the square root of a penalty is raised at random, to order the queue.
 * More noise tries more orders, and worse ones. Halving or doubling either changed the
 * bins by at most 0.3%.
 */
#define NOISE_BY_BOXES 1.5
#define NOISE_BY_SPACES 0.2

typedef struct Refill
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
} Refill;

/* The window's boxes must all be added. It may come to have this many bins. */
extern Refill refill_create(Window *window, int32_t most_bins, Random *random);

/* Queues a box with its penalty as its priority, raised at random by the noise. */
extern void refill_enqueue(Refill *state, int32_t box, double noise);

/* By falling priority. */
extern void refill_sort_queue(Refill *state);

/*
 * Picks so many bins at random, gives each an empty trial of its type, and queues their
 * boxes after the unplaced ones. The bins themselves stay as they are. Returns the sum of
 * the unplaced boxes' penalties.
 */
extern double refill_ruin(Refill *state, int32_t bins, double noise);

/* Puts each waiting box of the queue into any bin that has room. The rest become the unplaced. */
extern void refill_insert_waiting(Refill *state);

/* To be called when as many bins have been tried as the window has. */
extern void refill_raise_penalties(Refill *state);

/* Whether steps by spaces are behind their share of the work, against those by boxes. */
static inline bool
refill_next_is_by_spaces(const Refill *state)
{
	return state->best_fit_lead <= 0;
}

extern void refill_count_work(Refill *state, bool by_spaces, int64_t work);

#endif
