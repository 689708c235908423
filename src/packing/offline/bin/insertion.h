/*
 * insertion.h
 *	  Inserting one box into the maximal spaces of a window's bins.
 */
#ifndef PACKING_OFFLINE_BIN_INSERTION_H
#define PACKING_OFFLINE_BIN_INSERTION_H

#include "packing/offline/bin/window.h"

/* A set of bins as 64 bits. It may hold too many: bins 64 apart share a bit. */
typedef uint64_t BinSet;

static inline BinSet
bin_set_of(int32_t bin)
{
	return UINT64_C(1) << (bin & 63);
}

/* Any bin outside "barred" that has room for the box, or NO_BIN. The scan starts at random. */
extern int32_t insertion_find_bin(const Window *window, int32_t box, BinSet barred, Random *random);

/* Puts the box into the bin's tightest space for it. Says whether any space fits. */
extern bool insertion_place(const Window *window, WindowBin *bin, int32_t box);

#endif
