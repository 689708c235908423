/*
 * insertion.h
 *	  Inserting one box into the maximal spaces of a window's bins.
 */
#ifndef PACKING_OFFLINE_FILL_INSERTION_H
#define PACKING_OFFLINE_FILL_INSERTION_H

#include "packing/offline/fill/window.h"

/* Any bin that has room for the box, or NO_BIN. The scan starts at random. */
extern int32_t insertion_find_bin(const Window *window, int32_t box, Random *random);

/* Puts the box into the bin's tightest space for it. Says whether any space fits. */
extern bool insertion_place(const Window *window, WindowBin *bin, int32_t box);

#endif
