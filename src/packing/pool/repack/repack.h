/*
 * repack.h
 *	  One repack, from the cheapest means to the dearest.
 */
#ifndef PACKING_POOL_REPACK_REPACK_H
#define PACKING_POOL_REPACK_REPACK_H

#include "packing/pool/repack/repack_state.h"

/* Fails with FAIL_NO_BIN if it cannot place every arrival. */
extern void repack_run(Repack *repack);

/*
 * In place of that under "partial": tries for a while to make room for the arrivals that
 * have none. If it has moved anything, it says so, and the step can move no more.
 */
extern bool repack_spare_waiting(Repack *repack);

/* Counts the moves and, if there are any or the phase ends, reports. */
extern void repack_finish(Repack *repack);

extern void fail_no_bin(const Pool *pool, const PackItem *item, bool may_move)
	__attribute__((noreturn));

#endif
