/*
 * ruler.c
 *	  A piece of a ruler holds pairs of a position and a count, in rising order.
 *
 * Its room falls as its first position rises, so one seek finds the piece for a position.
 */
#include "packing/pool/ruler.h"

#include <string.h>

#define PIECE_TICKS 128

static int64_t
room_of(Ruler ruler, Tick position)
{
	return ROOM_RULERS - (int64_t) ruler * (MAX_STRIP_LENGTH + 1) - position;
}

static void __attribute__((noreturn)) fail_damaged(void)
{
	host_fail(FAIL_DAMAGED, "The marks along the strip do not match its items.");
}

/* NULL if the ruler has no piece yet; else "at" is the last pair not beyond the position. */
static Record *
locate(Bins *bins, Ruler ruler, Tick position, int32_t *at)
{
	Record *piece = cache_first(&bins->cache, room_of(ruler, position), room_of(ruler, 0));
	int32_t low = 0;

	if (piece == NULL)
		return NULL;
	if (record_is_section(piece) || piece->ticks.count < 2 || piece->ticks.count % 2 != 0 ||
		piece->ticks.at[0] > position)
		fail_damaged();
	for (int32_t high = piece->ticks.count / 2; high - low > 1;)
	{
		int32_t middle = (low + high) / 2;

		*(piece->ticks.at[2 * middle] <= position ? &low : &high) = middle;
	}
	*at = 2 * low;
	return piece;
}

static Record *
create_piece(Bins *bins, Ruler ruler, const Tick *pairs, int32_t count)
{
	Record *piece;

	bins->pieces = (bins->pieces + 1) % MAX_PIECES;
	piece = cache_create(&bins->cache, FIRST_PIECE_ID - bins->pieces, room_of(ruler, pairs[0]));
	ticks_reserve(&piece->ticks, count);
	memcpy(piece->ticks.at, pairs, sizeof(Tick) * (size_t) count);
	piece->ticks.count = count;
	return piece;
}

void
ruler_add(Bins *bins, Ruler ruler, Tick position)
{
	int32_t at = 0;
	Record *piece;
	Ticks *pairs;

	if (position == 0)
		return;
	piece = locate(bins, ruler, position, &at);
	if (piece == NULL)
		piece = create_piece(bins, ruler, (Tick[]){0, 1}, 2);
	pairs = &piece->ticks;
	if (pairs->at[at] != position)
	{
		at += 2;
		ticks_reserve(pairs, pairs->count + 2);
		memmove(pairs->at + at + 2, pairs->at + at, sizeof(Tick) * (size_t) (pairs->count - at));
		pairs->count += 2;
		pairs->at[at] = position;
		pairs->at[at + 1] = 0;
	}
	pairs->at[at + 1]++;
	cache_update(&bins->cache, piece, piece->key.room);
	if (pairs->count > PIECE_TICKS)
	{
		/* Marks that come in rising order leave full pieces behind them. */
		int32_t kept = at + 2 == pairs->count ? at : PIECE_TICKS / 2;

		(void) create_piece(bins, ruler, pairs->at + kept, pairs->count - kept);
		pairs->count = kept;
	}
}

void
ruler_remove(Bins *bins, Ruler ruler, Tick position)
{
	int32_t at = 0;
	Record *piece;
	Ticks *pairs;

	if (position == 0)
		return;
	piece = locate(bins, ruler, position, &at);
	if (piece == NULL || piece->ticks.at[at] != position)
		fail_damaged();
	pairs = &piece->ticks;
	if (--pairs->at[at + 1] <= 0)
	{
		pairs->count -= 2;
		memmove(pairs->at + at, pairs->at + at + 2, sizeof(Tick) * (size_t) (pairs->count - at));
	}
	if (pairs->count > 0)
		cache_update(&bins->cache, piece, room_of(ruler, pairs->at[0]));
	else
		cache_drop(&bins->cache, piece);
}

Tick
ruler_floor(Bins *bins, Ruler ruler, Tick position)
{
	int32_t at = 0;
	const Record *piece = locate(bins, ruler, position, &at);

	return piece != NULL ? piece->ticks.at[at] : 0;
}
