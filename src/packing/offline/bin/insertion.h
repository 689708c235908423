/*
 * insertion.h
 *	  Finding a place for one box among the spaces of a window's bins.
 */
#ifndef PACKING_OFFLINE_BIN_INSERTION_H
#define PACKING_OFFLINE_BIN_INSERTION_H

#include "packing/offline/bin/window.h"

/* Bins whose numbers differ by a multiple of 64 are members together. */
typedef uint64_t BinSet;

static inline BinSet
bin_set_of(int32_t bin)
{
	return UINT64_C(1) << (bin & 63);
}

/* Any bin outside the set that has room for the box, or NO_BIN. */
extern int32_t insertion_find_bin(const Window *window, int32_t box, BinSet barred, Random *random);

/* Puts the box where its thinnest gap is thinnest. Says whether it found a place. */
extern bool insertion_place(const Window *window, WindowBin *bin, int32_t box);

#endif
