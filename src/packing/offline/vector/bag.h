/*
 * bag.h
 *	  The items of one bin, or those of none, with a list of their small subsets.
 */
#ifndef PACKING_OFFLINE_VECTOR_BAG_H
#define PACKING_OFFLINE_VECTOR_BAG_H

#include "packing/offline/vector/sieve.h"
#include "packing/util/work.h"

/* Subsets are drawn from this many items, which are chosen at random if there are more. */
#define MAX_LOOSE 10
#define MAX_SUBSETS 40

#define NO_PIECE (-1)

/* What a bin's worth is counted in. */
#define BIN_WORTH (1 << 24)

/* What a search knows of a set of items, all of which adds up. */
typedef struct Measure
{
	uint64_t mark;
	int32_t worth;
	float weight; /* how much the search wants them placed */
} Measure;

typedef struct Piece
{
	Measure measure;
	const Tick *size; /* equal pointers for the items of a type */
	int32_t next;	  /* in its bag */
	float burden;	  /* the weight that it has gained */
} Piece;

typedef struct Bag
{
	int32_t head;
	int loose_count;
	int subset_count;
	int32_t loose[MAX_LOOSE];
	Measure subsets[MAX_SUBSETS];
	uint16_t members[MAX_SUBSETS]; /* a bit for each loose item */
} Bag;

static inline void
bag_push(Bag *bag, Piece *pieces, int32_t piece)
{
	pieces[piece].next = bag->head;
	bag->head = piece;
}

/* The loose item of the lowest bit. */
static inline int32_t
bag_member(const Bag *bag, unsigned members)
{
	return bag->loose[__builtin_ctz(members)];
}

/* Both leave the loose items and the subsets of both bags as they were. */
extern void bag_move(Bag *from, unsigned members, Bag *to, Piece *pieces);
extern void bag_move_all(Bag *from, Bag *to, Piece *pieces);

/* Returns the number of all its items. */
extern int32_t bag_choose_loose(Bag *bag, const Piece *pieces, Random *random);

/*
 * Lists subsets of the loose items, those of fewest first, each measured on top
 * of the base. Only those are kept that pass for the room; all are, without guards.
 */
extern void bag_list_subsets(Bag *bag, const Piece *pieces, Measure base, uint64_t guards,
							 uint64_t room_mark);

#endif
