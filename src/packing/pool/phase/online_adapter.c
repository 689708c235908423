/*
 * online_adapter.c
 *	  Running a problem's online algorithm on a pool.
 *
 * The algorithms in online/ know nothing of pools. They ask for empty bins or for
 * more strip, and keep their state in notes. This file answers with spare bins,
 * which it holds for them, and stores each note as a record.
 */
#include "packing/pool/phase/online_adapter.h"

#include <string.h>

#include "packing/pool/bins/free_space.h"
#include "packing/pool/bins/numbers.h"
#include "packing/pool/bins/sections.h"

typedef struct Adapter
{
	OnlineContext methods;
	Pool *pool;
	const PackItem *item; /* that is being placed */
} Adapter;

static Cache *
cache_of(OnlineContext *site)
{
	return &((Adapter *) site)->pool->bins.cache;
}

static int32_t
open_bin(OnlineContext *site)
{
	Bins *bins = &((Adapter *) site)->pool->bins;
	NewBin bin = bins_choose_new(bins, ((Adapter *) site)->item, 0, SPARE_BINS);
	Record *record;

	if (bin.number == 0)
		host_fail(FAIL_DAMAGED, "The online algorithm asks for more bins than an item can need.");
	record = bins_claim(bins, bin.number, bin.type);
	record->hold = HOLD_ONLINE;
	record_reindex(bins, record);
	return bin.number;
}

static Tick
extend_strip(OnlineContext *site, Tick length)
{
	Phase *phase = &((Adapter *) site)->pool->phase;
	Tick start = phase->online_end;

	phase->online_end = strip_extended(start, length);
	return start;
}

static bool
read_note(OnlineContext *site, int64_t key, Tick *ticks, int count)
{
	const Record *note = cache_get(cache_of(site), FIRST_NOTE_ID - key);

	if (note == NULL)
		return false;
	if (note->ticks.count != count)
		host_fail(FAIL_DAMAGED, "A note of the online algorithm has the wrong length.");
	memcpy(ticks, note->ticks.at, sizeof(Tick) * (size_t) count);
	return true;
}

static void
write_note(OnlineContext *site, int64_t key, const Tick *ticks, int count)
{
	Cache *cache = cache_of(site);
	Record *note = cache_get(cache, FIRST_NOTE_ID - key);

	if (note == NULL)
		note = cache_create(cache, FIRST_NOTE_ID - key, ROOM_NOTE);
	ticks_reserve(&note->ticks, count);
	memcpy(note->ticks.at, ticks, sizeof(Tick) * (size_t) count);
	note->ticks.count = count;
	cache_update(cache, note, ROOM_NOTE);
}

static void
drop_note(OnlineContext *site, int64_t key)
{
	Record *note = cache_get(cache_of(site), FIRST_NOTE_ID - key);

	if (note != NULL)
		cache_drop(cache_of(site), note);
}

void
online_choose(Pool *pool, PackItem *item)
{
	const Spec *spec = pool->spec;
	Adapter site = {{open_bin, extend_strip, read_note, write_note, drop_note}, pool, item};
	const Record *record;

	if (!pool->phase.online)
	{
		pool->phase.online = true;
		pool->phase.online_start = strip_length(&pool->bins);
		pool->phase.online_end = strip_length(&pool->bins);
	}
	item_put_in_corner(spec, item);
	spec->problem->online(spec)->place(spec, &site.methods, item);
	record = spec->problem->strip ? NULL : cache_get(&pool->bins.cache, item->bin);
	if (!item_is_inside(spec, item) ||
		(!spec->problem->strip && (record == NULL || record->hold != HOLD_ONLINE)))
		host_fail(FAIL_DAMAGED, "A note of the online algorithm points outside its space.");
}

void
online_forget(Pool *pool)
{
	Cache *cache = &pool->bins.cache;

	for (Record *note; (note = cache_first(cache, ROOM_NOTE, ROOM_NOTE)) != NULL;)
	{
		host_poll();
		cache_drop(cache, note);
	}
	pool->phase.online = false;
	pool->phase.online_stopped = true;
}
