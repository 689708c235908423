/*
 * move_counts.h
 *	  How often the items of a bin have moved.
 */
#ifndef PACKING_POOL_BINS_MOVE_COUNTS_H
#define PACKING_POOL_BINS_MOVE_COUNTS_H

#include "packing/pool/store/record.h"

/* For an item that enters the bin, and for one that leaves it. */
extern void move_count_remember(Record *record, const PackItem *item);
extern void move_count_forget(Record *record, const PackItem *item);

/* 0 if the item has not moved, or is not among those that the record remembers. */
extern uint8_t move_count_of(const Record *record, const PackItem *item);

#endif
