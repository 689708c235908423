/*
 * format.h
 *	  The versions of the stored format that this library knows.
 *
 * It reads every format from the oldest on, and writes the newest. A format covers
 * the bytes of a pool's state (state.c) and of its records (record.c), the rooms
 * by which records are indexed, and the meaning of the tally's words.
 *
 * Format 2 appends fields to the state, and words to the tally. A record has no
 * version of its own: what format 2 adds follows its ticks, and is left out while
 * it is all zero. A section may also have more free boxes than in format 1. So a
 * pool's records need no rewriting when its state is renewed.
 */
#ifndef PACKING_POOL_STORE_FORMAT_H
#define PACKING_POOL_STORE_FORMAT_H

#define OLDEST_FORMAT 1
#define NEWEST_FORMAT 2

#endif
