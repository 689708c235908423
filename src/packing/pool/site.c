/*
 * site.c
 *	  Lends the online algorithm bins or strip, and keeps its notes as records.
 */
#include <string.h>

#include "packing/pool/framework.h"
#include "packing/pool/sections.h"

typedef struct Site
{
	OnlineContext methods;
	Pool *pool;
} Site;

static Cache *
cache_of(OnlineContext *site)
{
	return &((Site *) site)->pool->bins.cache;
}

static int32_t
open_bin(OnlineContext *site)
{
	Bins *bins = &((Site *) site)->pool->bins;
	int32_t number = bins_spare(bins, 0);
	Record *record;

	if (number == 0)
		host_fail(FAIL_DAMAGED, "The online algorithm asks for more bins than an item can need.");
	record = bins_claim(bins, number);
	record->hold = HOLD_ONLINE;
	bins_refile(bins, record);
	return number;
}

static Tick
extend_strip(OnlineContext *site, Tick length)
{
	Phase *phase = &((Site *) site)->pool->phase;
	Tick start = phase->reach;

	phase->reach = strip_extended(start, length);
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
	Site site = {{open_bin, extend_strip, read_note, write_note, drop_note}, pool};
	const Record *record;

	if (!pool->phase.online)
	{
		pool->phase.online = true;
		pool->phase.fence = pool->bins.cost;
		pool->phase.reach = pool->bins.cost;
	}
	item_lay_down(spec, item);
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
	pool->phase.dismissed = true;
}
