/*
 * online_adapter.c
 *	  Running a problem's online algorithm on a pool.
 *
 * The algorithms in online/ know nothing of pools. They ask for empty bins or for
 * more strip, and keep their state in notes. This file answers with spare bins,
 * which it holds for them, and stores each note as a record.
 *
 * With types, each type has its own run of the algorithm, and an item goes to the type
 * in which its share costs least. So a run's price is within beta times its volume.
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
	int32_t type; /* of the bins that it opens */
} Adapter;

static Cache *
cache_of(OnlineContext *context)
{
	return &((Adapter *) context)->pool->bins.cache;
}

/* Each type's keys are shifted by a hash. Two runs meet with odds of 1 in 2^60 for each pair. */
static int64_t
note_id(OnlineContext *context, int64_t key)
{
	uint64_t shift = hash_mix(hash_mix(0, (uint64_t) ((Adapter *) context)->type), 0);

	return FIRST_NOTE_ID - (int64_t) (((uint64_t) key + shift) % MAX_NOTE_KEY);
}

static Record *
get_note(OnlineContext *context, int64_t key)
{
	Record *note = cache_get(cache_of(context), note_id(context, key));

	if (note != NULL && note->type != ((Adapter *) context)->type)
		host_fail(FAIL_DAMAGED, "A note of the online algorithm belongs to another type.");
	return note;
}

static int32_t
open_bin(OnlineContext *context)
{
	Bins *bins = &((Adapter *) context)->pool->bins;
	NewBin bin = bins_choose_of_type(bins, ((Adapter *) context)->type, 0);
	Record *record;

	if (bin.number == 0)
		host_fail(FAIL_DAMAGED, "The online algorithm asks for more bins than an item can need.");
	record = bins_claim(bins, bin.number, bin.type);
	record->hold = HOLD_ONLINE;
	record_reindex(bins, record);
	return bin.number;
}

static Tick
extend_strip(OnlineContext *context, Tick length)
{
	Phase *phase = &((Adapter *) context)->pool->phase;
	Tick start = phase->online_end;

	phase->online_end = strip_extended(start, length);
	return start;
}

static bool
read_note(OnlineContext *context, int64_t key, Tick *ticks, int count)
{
	const Record *note = get_note(context, key);

	if (note == NULL)
		return false;
	if (note->ticks.count != count)
		host_fail(FAIL_DAMAGED, "A note of the online algorithm has the wrong length.");
	memcpy(ticks, note->ticks.at, sizeof(Tick) * (size_t) count);
	return true;
}

static void
write_note(OnlineContext *context, int64_t key, const Tick *ticks, int count)
{
	Cache *cache = cache_of(context);
	Record *note = get_note(context, key);

	if (note == NULL)
		note = cache_create(cache, note_id(context, key), ROOM_NOTE);
	note->type = ((Adapter *) context)->type;
	ticks_reserve(&note->ticks, count);
	memcpy(note->ticks.at, ticks, sizeof(Tick) * (size_t) count);
	note->ticks.count = count;
	cache_update(cache, note, ROOM_NOTE);
}

static void
drop_note(OnlineContext *context, int64_t key)
{
	Record *note = get_note(context, key);

	if (note != NULL)
		cache_drop(cache_of(context), note);
}

static void
place_online(const Spec *spec, Adapter *adapter, PackItem *item)
{
	Spec one_type;
	Volume volume;

	if (catalogue_has_types(spec))
		adapter->type = catalogue_cheapest_share(spec, item->extent, item->weight, &volume);
	item->bin_type = adapter->type;
	item_put_in_corner(spec, item);
	if (catalogue_has_types(spec))
	{
		const Tick *capacity = spec->types[adapter->type].capacity;

		one_type = *spec;
		one_type.type_count = 0;
		for (int axis = 0; axis < spec->dims; axis++)
			one_type.capacity[axis] = capacity[axis] > 0 ? capacity[axis] : 1;
		spec = &one_type;
	}
	spec->problem->online(spec)->place(spec, &adapter->methods, item);
}

void
online_choose(Pool *pool, PackItem *item)
{
	const Spec *spec = pool->spec;
	Adapter adapter = {{open_bin, extend_strip, read_note, write_note, drop_note}, pool, 0};
	const Record *record;

	if (!pool->phase.online)
	{
		pool->phase.online = true;
		pool->phase.online_start = strip_length(&pool->bins);
		pool->phase.online_end = strip_length(&pool->bins);
	}
	place_online(spec, &adapter, item);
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
