/*
 * sequence.c
 *	  Ordering moves so that each can be made when its turn comes.
 *
 * A move is made as soon as its place is free. When all that are left wait for
 * each other, one item on such a cycle steps aside, which none does twice.
 */
#include "packing/pool/sequence.h"

#include <math.h>

#define LEAST_PATIENCE 50000
#define PATIENCE_FOR_ITEM 4

typedef enum Progress
{
	WAITING,
	ASIDE,
	DONE
} Progress;

/* An unsound packing may have any number of items in a bin. Arenas align to 8 bytes only. */
typedef __int128 Load __attribute__((aligned(8)));

/* A bin as it is after the moves so far. The lists hold entries. */
typedef struct Stop
{
	int32_t bin;
	bool queued;
	Indexes staying;
	Indexes leaving;
	Indexes coming;
	Load load[]; /* a vector's demands, or the weight */
} Stop;

typedef struct Sequencer
{
	Bins *bins;
	const Spec *spec;
	const ItemList *from;
	const ItemList *to;
	MoveReason reason;
	ItemList *moves;
	IdMap stops;
	Indexes numbers; /* of all the stops */
	Indexes queue;	 /* of the stops that may take an item now */
	uint8_t *progress;
	int32_t *hops;	  /* for an entry that is aside, its move */
	int32_t siding;	  /* the spare bin that was used last */
	int64_t patience; /* for looking into other bins when none is spare */
} Sequencer;

static int
load_count(const Spec *spec)
{
	return spec->problem->geometric ? spec->max_weight > 0 : spec->dims;
}

static const Tick *
load_of(const Spec *spec, const PackItem *item)
{
	return spec->problem->geometric ? &item->weight : item->extent;
}

static Stop *
stop_of(Sequencer *sequencer, int32_t bin)
{
	IdSlot *slot = id_map_enter(&sequencer->stops, bin);

	if (slot->pointer == NULL)
	{
		slot->pointer =
			host_alloc_zero(sizeof(Stop) + sizeof(Load) * (size_t) load_count(sequencer->spec));
		((Stop *) slot->pointer)->bin = bin;
		indexes_append(&sequencer->numbers, bin);
	}
	return slot->pointer;
}

static const PackItem *
present_place(const Sequencer *sequencer, int32_t entry)
{
	if (sequencer->progress[entry] == ASIDE)
		return items_at(sequencer->moves, sequencer->hops[entry]);
	return items_at(sequencer->progress[entry] == DONE ? sequencer->to : sequencer->from, entry);
}

static void
add_load(const Spec *spec, Stop *stop, const PackItem *item, int sign)
{
	for (int at = 0; at < load_count(spec); at++)
		stop->load[at] += sign * load_of(spec, item)[at];
}

static void
enqueue(Sequencer *sequencer, Stop *stop)
{
	if (!stop->queued && stop->coming.count > 0)
		indexes_append(&sequencer->queue, stop->bin);
	stop->queued = stop->coming.count > 0;
}

static void
step_in(Sequencer *sequencer, int32_t entry)
{
	const PackItem *place = present_place(sequencer, entry);
	Stop *stop = stop_of(sequencer, place->bin);

	add_load(sequencer->spec, stop, place, 1);
	indexes_append(sequencer->progress[entry] == DONE ? &stop->staying : &stop->leaving, entry);
}

static void
append_move(ItemList *moves, const PackItem *place, MoveReason reason)
{
	PackItem *move = items_append_copy(moves, place);

	host_poll_every(moves->count);
	if (move->reason == REASON_NONE)
		move->reason = reason;
}

static void
make_move(Sequencer *sequencer, int32_t entry, const PackItem *place, Progress progress)
{
	Stop *left = stop_of(sequencer, present_place(sequencer, entry)->bin);

	add_load(sequencer->spec, left, present_place(sequencer, entry), -1);
	indexes_remove(&left->leaving, entry);
	enqueue(sequencer, left);
	sequencer->progress[entry] = progress;
	sequencer->hops[entry] = sequencer->moves->count;
	append_move(sequencer->moves, place, sequencer->reason);
	step_in(sequencer, entry);
}

static bool
bears_load(const Sequencer *sequencer, const Stop *stop, int32_t entry)
{
	const Spec *spec = sequencer->spec;
	const PackItem *now = present_place(sequencer, entry);
	const Tick *limits = spec->problem->geometric ? &spec->max_weight : spec->capacity;

	for (int at = 0; at < load_count(spec); at++)
	{
		Tick own = now->bin == stop->bin ? load_of(spec, now)[at] : 0;

		if (stop->load[at] - own + load_of(spec, items_at(sequencer->to, entry))[at] > limits[at])
			return false;
	}
	return true;
}

/* One that keeps the entry from its place, or -1. Only those that have yet to leave can. */
static int32_t
find_blocker(const Sequencer *sequencer, const Stop *stop, int32_t entry)
{
	const PackItem *place = items_at(sequencer->to, entry);
	bool too_full = !bears_load(sequencer, stop, entry);
	int32_t blocker = -1;

	if (!too_full && place->group == 0 && !sequencer->spec->problem->geometric)
		return -1;
	host_poll();
	for (int32_t at = 0; at < stop->leaving.count; at++)
	{
		int32_t other = stop->leaving.at[at];

		if (other == entry ||
			!(too_full || items_clash(sequencer->spec, place, present_place(sequencer, other))))
			continue;
		blocker = other;
		if (sequencer->progress[other] == WAITING)
			break;
	}
	return blocker;
}

static void
make_free_moves(Sequencer *sequencer)
{
	for (int32_t next = 0; next < sequencer->queue.count; next++)
	{
		Stop *stop = stop_of(sequencer, sequencer->queue.at[next]);
		int32_t waiting = 0;

		host_poll();
		stop->queued = false;
		for (int32_t at = 0; at < stop->coming.count; at++)
		{
			int32_t entry = stop->coming.at[at];

			if (find_blocker(sequencer, stop, entry) < 0)
				make_move(sequencer, entry, items_at(sequencer->to, entry), DONE);
			else
				stop->coming.at[waiting++] = entry;
		}
		stop->coming.count = waiting;
	}
	sequencer->queue.count = 0;
}

/* Takes these entries out of the space; false if one is of the item's group. */
static bool
take_space(const Sequencer *sequencer, Ticks *space, const Indexes *entries, const PackItem *item)
{
	const Spec *spec = sequencer->spec;

	for (int32_t at = 0; at < entries->count; at++)
	{
		const PackItem *other = present_place(sequencer, entries->at[at]);

		host_poll();
		if (item->group != 0 && other->group == item->group)
			return false;
		spec->problem->space->take(spec, space, other);
		(void) spec->problem->space->trim(spec, space, 1);
	}
	return true;
}

static bool
step_aside_into(Sequencer *sequencer, int32_t entry, int32_t bin)
{
	const Spec *spec = sequencer->spec;
	const Stop *stop = stop_of(sequencer, bin);
	Hole hole = {.score = INFINITY};
	Ticks space = {0};
	Request request;
	PackItem *item;
	bool found;

	if (bin == present_place(sequencer, entry)->bin || !bears_load(sequencer, stop, entry) ||
		bin > bins_highest(spec) || bins_is_drained(sequencer->bins, bin))
		return false;
	item = item_clone(spec, items_at(sequencer->to, entry));
	request_init(&request, spec, item, whole_span(spec).end);
	spec->problem->space->reset(spec, &space, whole_span(spec));
	found = take_space(sequencer, &space, &stop->staying, item) &&
			take_space(sequencer, &space, &stop->leaving, item) &&
			spec->problem->space->find(spec, &space, 0, &request, &hole);
	if (found)
	{
		request_place(&request, spec, &hole, bin, item);
		make_move(sequencer, entry, item, ASIDE);
	}
	host_free(space.at);
	host_free(item);
	return found;
}

/* A spare bin is best, since nothing else is to go there. */
static bool
step_aside(Sequencer *sequencer, int32_t entry)
{
	int32_t spare = sequencer->siding;

	if (spare != 0 && step_aside_into(sequencer, entry, spare))
		return true;
	do
		spare = bins_spare(sequencer->bins, spare);
	while (spare != 0 && id_map_find(&sequencer->stops, spare) != NULL);
	if (spare != 0)
	{
		sequencer->siding = spare;
		return step_aside_into(sequencer, entry, spare);
	}
	for (int32_t at = 0; at < sequencer->numbers.count && sequencer->patience > 0; at++)
	{
		const Stop *stop = stop_of(sequencer, sequencer->numbers.at[at]);

		sequencer->patience -=
			1 +
			(sequencer->spec->problem->geometric ? stop->staying.count + stop->leaving.count : 0);
		if (step_aside_into(sequencer, entry, stop->bin))
			return true;
	}
	return false;
}

/* Every entry that is left has a blocker, so following them ends on a cycle (Brent's method). */
static bool
break_cycle(Sequencer *sequencer, int32_t entry)
{
	int32_t seen = -1;

	for (int64_t steps = 1; entry != seen; steps++)
	{
		seen = (steps & (steps - 1)) == 0 ? entry : seen;
		entry =
			find_blocker(sequencer, stop_of(sequencer, items_at(sequencer->to, entry)->bin), entry);
	}
	do
	{
		if (sequencer->progress[entry] == WAITING && step_aside(sequencer, entry))
			return true;
		entry =
			find_blocker(sequencer, stop_of(sequencer, items_at(sequencer->to, entry)->bin), entry);
	} while (entry != seen);
	return false;
}

static bool
order_moves(Sequencer *sequencer)
{
	int32_t count = sequencer->to->count;

	sequencer->stops = id_map_create();
	sequencer->patience = LEAST_PATIENCE + (int64_t) PATIENCE_FOR_ITEM * count;
	sequencer->progress = NEW_ARRAY(uint8_t, count);
	sequencer->hops = NEW_ARRAY(int32_t, count);
	for (int32_t entry = 0; entry < count; entry++)
	{
		const PackItem *from = items_at(sequencer->from, entry);
		const PackItem *to = items_at(sequencer->to, entry);

		host_poll_every(entry);
		sequencer->progress[entry] = is_move(sequencer->spec, from, to) ? WAITING : DONE;
		if (from->bin != 0)
			step_in(sequencer, entry);
		if (sequencer->progress[entry] == WAITING)
		{
			indexes_append(&stop_of(sequencer, to->bin)->coming, entry);
			enqueue(sequencer, stop_of(sequencer, to->bin));
		}
	}
	make_free_moves(sequencer);
	for (int32_t entry = 0; entry < count; entry++)
		while (sequencer->progress[entry] != DONE)
		{
			if (!break_cycle(sequencer, entry))
				return false;
			make_free_moves(sequencer);
		}
	return true;
}

static void
list_moves_unordered(const Spec *spec, const ItemList *from, const ItemList *to, MoveReason reason,
					 ItemList *moves)
{
	int32_t count = 0;

	for (int32_t entry = 0; entry < to->count; entry++)
	{
		host_poll_every(entry);
		count += is_move(spec, items_at(from, entry), items_at(to, entry));
	}
	moves->count = 0;
	items_reserve(moves, count);
	for (int32_t entry = 0; entry < to->count; entry++)
		if (is_move(spec, items_at(from, entry), items_at(to, entry)))
			append_move(moves, items_at(to, entry), reason);
}

bool
sequence_moves(Bins *bins, const ItemList *from, const ItemList *to, MoveReason reason,
			   ItemList *moves)
{
	Sequencer sequencer = {
		.bins = bins, .spec = bins->spec, .from = from, .to = to, .reason = reason, .moves = moves};
	Arena *arena;
	Arena *outer;
	bool ordered;

	list_moves_unordered(bins->spec, from, to, reason, moves);
	if (moves->count == 0 || !moves_need_order(bins->spec))
		return true;
	moves->count = 0;
	arena = arena_create();
	outer = arena_switch(arena);
	ordered = order_moves(&sequencer);
	arena_switch(outer);
	arena_delete(arena);
	return ordered;
}

double
moves_volume(const Spec *spec, const ItemList *moves)
{
	double volume = 0;

	for (int32_t at = 0; at < moves->count; at++)
		if (items_at(moves, at)->reason == REASON_REPACK)
			volume += item_volume(spec, items_at(moves, at));
	return volume;
}
