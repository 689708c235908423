/*
 * ruin_recreate.h
 *	  A local search that tries to empty one of a window's bins into the others.
 */
#ifndef PACKING_OFFLINE_BIN_RUIN_RECREATE_H
#define PACKING_OFFLINE_BIN_RUIN_RECREATE_H

#include "packing/offline/bin/refill.h"

/*
 * Takes the emptiest of at least two bins out of the window. Its boxes that fit no
 * other bin become the unplaced ones, of which there must be none before.
 */
extern void ruin_recreate_remove_bin(Refill *state);

/*
 * Takes steps until it has done this much work, or every box has a place. In that case
 * it returns true, and leaves no empty bin in the window.
 */
extern bool ruin_recreate_run(Refill *state, int64_t work);

#endif
