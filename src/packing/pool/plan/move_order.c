/*
 * move_order.c
 *	  Ordering moves so that each can be made when its turn comes.
 *
 * A move is made as soon as its place is free. When all that are left wait for
 * each other, one item on such a cycle steps aside, which none does twice.
 */
#include "packing/pool/plan/move_order.h"

#include <math.h>

#include "packing/model/admission.h"
#include "packing/pool/bins/numbers.h"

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
	int32_t type;
	Indexes staying;
	Indexes leaving;
	Indexes coming;
	Load load[]; /* a vector's demands, or the weight */
} Stop;

typedef struct MoveOrder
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
	int32_t *hops;		 /* for an entry that is aside, its move */
	int32_t staging_bin; /* the spare bin that was used last */
	int64_t patience;	 /* for looking into other bins when none is spare */
} MoveOrder;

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
stop_of(MoveOrder *order, int32_t bin)
{
	IdSlot *slot = id_map_enter(&order->stops, bin);

	if (slot->pointer == NULL)
	{
		slot->pointer =
			host_alloc_zero(sizeof(Stop) + sizeof(Load) * (size_t) load_count(order->spec));
		((Stop *) slot->pointer)->bin = bin;
		indexes_append(&order->numbers, bin);
	}
	return slot->pointer;
}

static const PackItem *
present_place(const MoveOrder *order, int32_t entry)
{
	if (order->progress[entry] == ASIDE)
		return items_at(order->moves, order->hops[entry]);
	return items_at(order->progress[entry] == DONE ? order->to : order->from, entry);
}

static void
add_load(const Spec *spec, Stop *stop, const PackItem *item, int sign)
{
	for (int at = 0; at < load_count(spec); at++)
		stop->load[at] += sign * load_of(spec, item)[at];
}

static void
enqueue(MoveOrder *order, Stop *stop)
{
	if (!stop->queued && stop->coming.count > 0)
		indexes_append(&order->queue, stop->bin);
	stop->queued = stop->coming.count > 0;
}

static void
step_in(MoveOrder *order, int32_t entry)
{
	const PackItem *place = present_place(order, entry);
	Stop *stop = stop_of(order, place->bin);

	add_load(order->spec, stop, place, 1);
	indexes_append(order->progress[entry] == DONE ? &stop->staying : &stop->leaving, entry);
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
make_move(MoveOrder *order, int32_t entry, const PackItem *place, Progress progress)
{
	Stop *left = stop_of(order, present_place(order, entry)->bin);

	add_load(order->spec, left, present_place(order, entry), -1);
	indexes_remove(&left->leaving, entry);
	enqueue(order, left);
	order->progress[entry] = progress;
	order->hops[entry] = order->moves->count;
	append_move(order->moves, place, order->reason);
	step_in(order, entry);
}

/* What the bin holds by now, apart from the entry itself. Groups are left to the caller. */
static Occupancy
occupancy_of(const MoveOrder *order, const Stop *stop, int32_t entry, Tick *room_left)
{
	const Spec *spec = order->spec;
	const PackItem *now = present_place(order, entry);
	Occupancy occupancy = {.type = stop->type,
						   .room_left = spec->problem->geometric ? NULL : room_left};

	for (int at = 0; at < load_count(spec); at++)
	{
		Load others = stop->load[at] - (now->bin == stop->bin ? load_of(spec, now)[at] : 0);
		Tick load = others < MAX_STRIP_LENGTH ? (Tick) others : MAX_STRIP_LENGTH;

		if (spec->problem->geometric)
			occupancy.weight = load;
		else
			room_left[at] = catalogue_type(spec, stop->type).capacity[at] - load;
	}
	return occupancy;
}

/* One that keeps the entry from its place, or -1. Only those that have yet to leave can. */
static int32_t
find_blocker(const MoveOrder *order, const Stop *stop, int32_t entry)
{
	const PackItem *place = items_at(order->to, entry);
	Tick room_left[MAX_DIMS];
	Occupancy occupancy = occupancy_of(order, stop, entry, room_left);
	bool too_full = bin_admission(order->spec, &occupancy, place) != ADMITTED;
	int32_t blocker = -1;

	if (!too_full && place->group == 0 && !order->spec->problem->geometric)
		return -1;
	host_poll();
	for (int32_t at = 0; at < stop->leaving.count; at++)
	{
		int32_t other = stop->leaving.at[at];

		if (other == entry || !(too_full || same_group(place, present_place(order, other)) ||
								items_overlap(order->spec, place, present_place(order, other))))
			continue;
		blocker = other;
		if (order->progress[other] == WAITING)
			break;
	}
	return blocker;
}

static void
make_free_moves(MoveOrder *order)
{
	for (int32_t next = 0; next < order->queue.count; next++)
	{
		Stop *stop = stop_of(order, order->queue.at[next]);
		int32_t waiting = 0;

		host_poll();
		stop->queued = false;
		for (int32_t at = 0; at < stop->coming.count; at++)
		{
			int32_t entry = stop->coming.at[at];

			if (find_blocker(order, stop, entry) < 0)
				make_move(order, entry, items_at(order->to, entry), DONE);
			else
				stop->coming.at[waiting++] = entry;
		}
		stop->coming.count = waiting;
	}
	order->queue.count = 0;
}

/* Takes these entries out of the space; false if one is of the item's group. */
static bool
take_space(const MoveOrder *order, Ticks *space, const Indexes *entries, const PackItem *item)
{
	const Spec *spec = order->spec;

	for (int32_t at = 0; at < entries->count; at++)
	{
		const PackItem *other = present_place(order, entries->at[at]);

		host_poll();
		if (same_group(item, other))
			return false;
		spec->problem->space->take(spec, space, other);
		(void) spec->problem->space->trim(spec, space, 1);
	}
	return true;
}

static bool
step_aside_into(MoveOrder *order, int32_t entry, int32_t bin)
{
	const Spec *spec = order->spec;
	const Stop *stop = stop_of(order, bin);
	Tick room_left[MAX_DIMS];
	Occupancy occupancy = occupancy_of(order, stop, entry, room_left);
	Hole hole = {.score = INFINITY};
	Ticks space = {0};
	HoleRequest request;
	PackItem *item;
	bool found;

	occupancy.closed = bin > catalogue_bins(spec) || bins_is_drained(order->bins, bin);
	if (bin == present_place(order, entry)->bin ||
		bin_admission(spec, &occupancy, items_at(order->to, entry)) != ADMITTED)
		return false;
	item = item_clone(spec, items_at(order->to, entry));
	request_init(&request, spec, item, whole_span(spec).end);
	spec->problem->space->reset(spec, &space, whole_bin(spec, stop->type));
	found = take_space(order, &space, &stop->staying, item) &&
			take_space(order, &space, &stop->leaving, item) &&
			spec->problem->space->find(spec, &space, 0, &request, &hole);
	if (found)
	{
		request_place(&request, spec, &hole, bin, stop->type, item);
		make_move(order, entry, item, ASIDE);
	}
	host_free(space.at);
	host_free(item);
	return found;
}

/* A spare bin is best, since nothing else is to go there. */
static bool
step_aside(MoveOrder *order, int32_t entry)
{
	int32_t spare = order->staging_bin;

	if (spare != 0 && step_aside_into(order, entry, spare))
		return true;
	do
		spare = bins_choose_new(order->bins, items_at(order->to, entry), spare, SPARE_BINS).number;
	while (spare != 0 && id_map_find(&order->stops, spare) != NULL);
	if (spare != 0)
	{
		order->staging_bin = spare;
		return step_aside_into(order, entry, spare);
	}
	for (int32_t at = 0; at < order->numbers.count && order->patience > 0; at++)
	{
		const Stop *stop = stop_of(order, order->numbers.at[at]);

		order->patience -=
			1 + (order->spec->problem->geometric ? stop->staying.count + stop->leaving.count : 0);
		if (step_aside_into(order, entry, stop->bin))
			return true;
	}
	return false;
}

/* Every entry that is left has a blocker, so following them ends on a cycle (Brent's method). */
static bool
break_cycle(MoveOrder *order, int32_t entry)
{
	int32_t seen = -1;

	for (int64_t steps = 1; entry != seen; steps++)
	{
		seen = (steps & (steps - 1)) == 0 ? entry : seen;
		entry = find_blocker(order, stop_of(order, items_at(order->to, entry)->bin), entry);
	}
	do
	{
		if (order->progress[entry] == WAITING && step_aside(order, entry))
			return true;
		entry = find_blocker(order, stop_of(order, items_at(order->to, entry)->bin), entry);
	} while (entry != seen);
	return false;
}

static bool
find_order(MoveOrder *order)
{
	int32_t count = order->to->count;

	order->stops = id_map_create();
	order->patience = LEAST_PATIENCE + (int64_t) PATIENCE_FOR_ITEM * count;
	order->progress = NEW_ARRAY(uint8_t, count);
	order->hops = NEW_ARRAY(int32_t, count);
	for (int32_t entry = 0; entry < count; entry++)
	{
		const PackItem *from = items_at(order->from, entry);
		const PackItem *to = items_at(order->to, entry);

		host_poll_every(entry);
		order->progress[entry] = is_move(order->spec, from, to) ? WAITING : DONE;
		if (from->bin != 0)
			step_in(order, entry);
		if (order->progress[entry] == WAITING)
		{
			indexes_append(&stop_of(order, to->bin)->coming, entry);
			enqueue(order, stop_of(order, to->bin));
		}
	}
	make_free_moves(order);
	for (int32_t entry = 0; entry < count; entry++)
		while (order->progress[entry] != DONE)
		{
			if (!break_cycle(order, entry))
				return false;
			make_free_moves(order);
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
order_moves(Bins *bins, const ItemList *from, const ItemList *to, MoveReason reason,
			ItemList *moves)
{
	MoveOrder order = {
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
	ordered = find_order(&order);
	arena_switch(outer);
	arena_delete(arena);
	return ordered;
}

Volume
moves_volume(const Spec *spec, const ItemList *moves)
{
	Volume volume = 0;

	for (int32_t at = 0; at < moves->count; at++)
		if (items_at(moves, at)->reason == REASON_REPACK)
			volume += item_volume(spec, items_at(moves, at));
	return volume;
}
