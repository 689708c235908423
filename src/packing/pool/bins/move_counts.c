/*
 * move_counts.c
 *	  How often the items of a bin have moved.
 *
 * A placement has no column for this, so the bin's record keeps it, for the few
 * items that have moved most. Each is one number: the count in the top four bits,
 * and the low bits of the item's arrival below. The numbers are in falling order,
 * and zeros end them. The counts only steer repacks, so it does no harm that an
 * offline packing forgets them, or that two arrivals can have the same low bits.
 */
#include "packing/pool/bins/move_counts.h"

#define ARRIVAL_BITS 28
#define ARRIVAL_MASK ((UINT32_C(1) << ARRIVAL_BITS) - 1)

/* The item's place in the list, or -1. */
static int
find(const Record *record, const PackItem *item)
{
	for (int at = 0; at < MOVED_ITEMS_KEPT && record->moved[at] != 0; at++)
		if (((record->moved[at] ^ (uint32_t) item->arrival) & ARRIVAL_MASK) == 0)
			return at;
	return -1;
}

void
move_count_remember(Record *record, const PackItem *item)
{
	uint32_t number =
		(uint32_t) item->times_moved << ARRIVAL_BITS | ((uint32_t) item->arrival & ARRIVAL_MASK);
	int at = MOVED_ITEMS_KEPT - 1;

	if (item->times_moved == 0 || number <= record->moved[at])
		return;
	for (; at > 0 && record->moved[at - 1] < number; at--)
		record->moved[at] = record->moved[at - 1];
	record->moved[at] = number;
}

void
move_count_forget(Record *record, const PackItem *item)
{
	int at = find(record, item);

	if (at < 0)
		return;
	for (; at + 1 < MOVED_ITEMS_KEPT; at++)
		record->moved[at] = record->moved[at + 1];
	record->moved[at] = 0;
}

uint8_t
move_count_of(const Record *record, const PackItem *item)
{
	int at = find(record, item);

	return at < 0 ? 0 : (uint8_t) (record->moved[at] >> ARRIVAL_BITS);
}
