/*
 * format.h
 *	  The versions of the stored format that this library knows.
 *
 * It reads every format from the oldest on, and writes the newest. A format covers
 * the bytes of a pool's state (state.c) and of its records (record.c), the rooms
 * by which records are indexed, and the meaning of the tally's words.
 */
#ifndef PACKING_POOL_STORE_FORMAT_H
#define PACKING_POOL_STORE_FORMAT_H

#define OLDEST_FORMAT 1
#define NEWEST_FORMAT 1

#endif
