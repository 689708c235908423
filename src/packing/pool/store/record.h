/*
 * record.h
 *	  What a pool stores: bins, sections of a strip, pieces of its rulers, and notes.
 *
 * The id tells a record's kind. Its room says which search finds it: those that
 * offer holes have a room of zero or more, and the others lie below in ranges.
 */
#ifndef PACKING_POOL_STORE_RECORD_H
#define PACKING_POOL_STORE_RECORD_H

#include "packing/online/online.h"
#include "packing/pool/store/store.h"
#include "packing/util/lists.h"
#include "packing/util/treap.h"

/* Ids count down from each of these: by a note's key, a piece's number, a section's start. */
#define FIRST_NOTE_ID INT64_C(-1)
#define FIRST_PIECE_ID (FIRST_NOTE_ID - MAX_NOTE_KEY)
#define FIRST_SECTION_ID (FIRST_PIECE_ID - MAX_PIECES)
#define MAX_PIECES (INT64_C(1) << 60)

#define ROOM_NOTE INT64_C(-1)
#define ROOM_DRAINED INT64_C(-2)
#define ROOM_HELD INT64_C(-3)			  /* less the hold */
#define ROOM_SPARE (-(INT64_C(1) << 32))  /* plus the number of an empty bin */
#define ROOM_RULERS (-(INT64_C(1) << 33)) /* and below */

/* A bin that is held offers no holes, does not track its free space, and stays when empty. */
typedef enum Hold
{
	HOLD_NONE,
	HOLD_SEALED, /* by the textbook strategy, for the phase */
	HOLD_ONLINE	 /* by the online algorithm, which may still fill it */
} Hold;

typedef struct Record
{
	OrderNode key;
	Ticks ticks; /* free space, marks or a note; each lies in [0, MAX_STRIP_LENGTH] */

	/* Of bins and sections. */
	double fill;
	Tick weight; /* in a section: the usual length of an item */
	Tick end;	 /* of a section */
	int32_t items;
	int32_t stale; /* changes since the ticks last held all the free space */
	uint8_t hold;
	bool drained;

	/* The cache's own. */
	bool dropped;
	int32_t dirty; /* its place among the changed records, from 1 */
	int64_t handle;
} Record;

static inline bool
record_is_bin(const Record *record)
{
	return record->key.id > 0;
}

static inline bool
record_is_section(const Record *record)
{
	return record->key.id <= FIRST_SECTION_ID;
}

/* For the checksum, which also covers the columns that the store keeps beside the bytes. */
extern uint64_t record_seed(const BinRecord *stored);

/* The bytes are in the current arena. */
extern BinRecord record_encode(const Record *record);

/* Fills a zeroed record, and fails unless all of it is safe to use. */
extern void record_decode(const Spec *spec, const BinRecord *stored, Record *record);

#endif
