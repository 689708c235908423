/*
 * exchange.c
 *	  A local search that does away with one bin after another.
 *
 * The lightest bin is emptied into a pool. A few items of the pool are then
 * swapped for a few of a bin whenever that leaves less weight in the pool, until
 * it is empty. When no swap gains, a bin or two are tipped into the pool, and
 * the search goes on in one of two manners, which take turns:
 *
 * - Drifting. An item's weight is its worth, and for a while swaps of equal
 *	 weight are made too. This finds exact fits, as in the consistent
 *	 neighbourhood search of Buljubašić and Vasquez.
 * - Weighting. Items that stay in the pool gain weight, so the awkward ones come
 *	 to displace the easy ones.
 */
#include "packing/offline/vector/exchange.h"

#include "packing/offline/vector/demand.h"
#include "packing/offline/vector/offers.h"

/* Worths are rounded down, so a sum of them may be short by this. */
#define WORTH_ERROR (2 * MAX_LOOSE)

/* Weights this close count as equal while drifting. */
#define DRIFT_TOLERANCE 1000
#define DRIFT_SWEEPS 6

#define MOST_TIPS 2

/* The most that an item gains at a time, as a share of its worth. */
#define WEIGHT_GROWTH 0.2F

/* For each item, the work that a first turn may spend without saving a bin. */
#define TURN_WORK 10000

typedef struct Market
{
	const Exchange *exchange;
	int dims;
	Sieve sieve;
	uint64_t empty_mark; /* of an empty bin's room */
	Random *random;
	Budget *budget;
	int64_t work; /* not yet taken from the budget */

	int32_t piece_count;
	Piece *pieces;
	int32_t bin_count;
	Bag *bins; /* each subset is measured as the gap that it would leave */
	Tick *rooms;
	Bag pool;
	Offers offers;

	bool drifting;
	int64_t turn_work;
	int64_t turn_ends; /* when the budget is down to this */
} Market;

typedef struct Swap
{
	unsigned out; /* members of the bin */
	unsigned in;  /* members of the pool */
} Swap;

static Tick *
room_of(const Market *market, int32_t bin)
{
	return market->rooms + (ptrdiff_t) bin * market->dims;
}

static int32_t
worth_of(const Market *market, const Tick *size)
{
	return (int32_t) (BIN_WORTH * demand_worth(market->dims, size, market->exchange->prices));
}

/* Marks are rounded down, so a gap's is found by taking from a larger room, never by adding. */
static void
list_gaps(Market *market, int32_t bin)
{
	Bag *bag = &market->bins[bin];
	int32_t items = bag_choose_loose(bag, market->pieces, market->random);
	Measure gap = {.worth = worth_of(market, room_of(market, bin)) + WORTH_ERROR};
	Tick room[MAX_DIMS];

	demand_copy(market->dims, room, room_of(market, bin));
	for (int i = 0; i < bag->loose_count; i++)
	{
		demand_add(market->dims, room, market->pieces[bag->loose[i]].size, 1);
		gap.mark -= market->pieces[bag->loose[i]].measure.mark;
	}
	gap.mark += sieve_room_mark(&market->sieve, room);
	bag_list_subsets(bag, market->pieces, gap, 0, 0);
	market->work += 60 + 6 * items + 4 * bag->subset_count + market->dims * (bag->loose_count + 4);
}

static void
list_offers(Market *market)
{
	int32_t items = bag_choose_loose(&market->pool, market->pieces, market->random);

	bag_list_subsets(&market->pool, market->pieces, (Measure){0}, market->sieve.guards,
					 market->empty_mark);
	offers_build(&market->offers, &market->pool);
	market->work += 200 + 6 * items + 22 * market->pool.subset_count;
}

static void
apply_to_room(const Market *market, const Bag *bag, unsigned members, Tick sign, Tick *room)
{
	for (; members != 0; members &= members - 1)
		demand_add(market->dims, room, market->pieces[bag_member(bag, members)].size, sign);
}

/* Whether it fits, and swaps no item for its like. */
static bool
swap_is_good(Market *market, int32_t bin, Swap swap)
{
	const Bag *bag = &market->bins[bin];
	Tick room[MAX_DIMS];
	Tick signs = 0;

	market->work += 15;
	for (unsigned out = swap.out; out != 0; out &= out - 1)
		for (unsigned in = swap.in; in != 0; in &= in - 1)
			if (market->pieces[bag_member(bag, out)].size ==
				market->pieces[bag_member(&market->pool, in)].size)
				return false;
	market->work += 30 + 3 * market->dims;
	demand_copy(market->dims, room, room_of(market, bin));
	apply_to_room(market, bag, swap.out, 1, room);
	apply_to_room(market, &market->pool, swap.in, -1, room);
	for (int axis = 0; axis < market->dims; axis++)
		signs |= room[axis];
	return signs >= 0;
}

/* The swap that gains most, if that is more than "gain"; else one that brings nothing in. */
static Swap
best_swap(Market *market, int32_t bin, float gain)
{
	const Bag *bag = &market->bins[bin];
	const Offers *offers = &market->offers;
	uint64_t guards = market->sieve.guards;
	Swap best = {0, 0};

	market->work += 10 + bag->subset_count;
	for (int subset = 0; subset < bag->subset_count; subset++)
	{
		const Measure *gap = &bag->subsets[subset];
		int grade = gap->worth >> GRADE_SHIFT;

		if (offers->heaviest[grade] <= gap->weight + gain)
			continue;
		market->work += 14 + offers->count[grade];
		for (int offer = offers->count[grade] - 1; offer > 0; offer--)
		{
			int passes = sieve_verdict(guards, offers->marks[offer], gap->mark) < 0;
			int gains = offers->weights[offer] > gap->weight + gain;
			Swap swap = {bag->members[subset], offers->members[offer]};

			if ((passes & gains) == 0 || !swap_is_good(market, bin, swap))
				continue;
			best = swap;
			gain = offers->weights[offer] - gap->weight;

			/* Among equals, let chance decide. */
			if (gain <= 0)
				gain -= (float) random_below(market->random, DRIFT_TOLERANCE / 2);
		}
	}
	return best;
}

static bool
try_bin(Market *market, int32_t bin, float least_gain)
{
	Swap swap = best_swap(market, bin, least_gain);
	Bag *bag = &market->bins[bin];

	if (swap.in == 0)
		return false;
	apply_to_room(market, bag, swap.out, 1, room_of(market, bin));
	apply_to_room(market, &market->pool, swap.in, -1, room_of(market, bin));
	bag_move(bag, swap.out, &market->pool, market->pieces);
	bag_move(&market->pool, swap.in, bag, market->pieces);
	list_gaps(market, bin);
	list_offers(market);
	return true;
}

/* Says whether there is still something to place, and work left to place it with. */
static bool
settle_work(Market *market)
{
	int64_t work = market->work;

	market->work = 0;
	return budget_spend(market->budget, work) && market->pool.head != NO_PIECE;
}

static void
descend(Market *market)
{
	for (int32_t bin = 0, fruitless = 0; fruitless < market->bin_count && settle_work(market);
		 bin = bin + 1 < market->bin_count ? bin + 1 : 0)
		fruitless = try_bin(market, bin, 0) ? 0 : fruitless + 1;
}

static void
drift(Market *market, int32_t open_bins)
{
	bool moved = true;

	for (int sweep = 0; sweep < DRIFT_SWEEPS && moved; sweep++)
	{
		moved = false;
		for (int32_t bin = 0; bin < open_bins && settle_work(market); bin++)
			moved |= try_bin(market, bin, -DRIFT_TOLERANCE);
	}
}

/* Tips a bin into the pool, and has it change places with a later one. */
static void
tip_bin(Market *market, int32_t bin, int32_t later)
{
	bag_move_all(&market->bins[bin], &market->pool, market->pieces);
	if (bin != later)
	{
		market->bins[bin] = market->bins[later];
		market->bins[later].head = NO_PIECE;
		demand_copy(market->dims, room_of(market, bin), room_of(market, later));
	}
	demand_copy(market->dims, room_of(market, later), market->exchange->instance->spec.capacity);
	list_gaps(market, later);
}

static void
weigh_pool(Market *market)
{
	for (int32_t number = market->pool.head; number != NO_PIECE;)
	{
		Piece *piece = &market->pieces[number];
		float gain = WEIGHT_GROWTH * (float) random_fraction(market->random) *
					 (float) (piece->measure.worth + 1);

		piece->measure.weight += gain;
		piece->burden += gain;
		number = piece->next;
		market->work += 5;
	}
}

/* Leaves a local optimum. The bins that it tips come last in the next descent. */
static void
shake(Market *market)
{
	int32_t open_bins = market->bin_count;

	if (!market->drifting)
		weigh_pool(market);
	for (int64_t tips = 1 + random_below(market->random, MOST_TIPS); tips > 0 && open_bins > 0;
		 tips--)
	{
		tip_bin(market, (int32_t) random_below(market->random, open_bins), open_bins - 1);
		open_bins--;
	}
	if (open_bins > 0)
		list_gaps(market, (int32_t) random_below(market->random, open_bins));
	list_offers(market);
	if (market->drifting)
		drift(market, open_bins);
}

/* Exact fits, which drifting is for, get rarer with each dimension. */
static void
prolong_turn(Market *market)
{
	market->turn_ends =
		market->budget->left -
		(market->drifting ? 2 * market->turn_work / market->dims : market->turn_work);
}

static void
begin_turn(Market *market, bool drifting)
{
	market->drifting = drifting;
	market->turn_work += market->turn_work / 4;
	prolong_turn(market);
	for (int32_t number = 0; number < market->piece_count; number++)
	{
		Piece *piece = &market->pieces[number];

		piece->measure.weight = (float) (piece->measure.worth + 1) + (drifting ? 0 : piece->burden);
	}
	for (int32_t bin = 0; bin < market->bin_count; bin++)
		list_gaps(market, bin);
}

/* Says whether the items now fit one bin less. */
static bool
save_bin(Market *market)
{
	int64_t give_up = market->budget->left - market->exchange->patience;
	int32_t lightest = 0;

	if (market->budget->left <= market->exchange->stop)
		return false;
	give_up = give_up > market->exchange->stop ? give_up : market->exchange->stop;
	for (int32_t bin = 1; bin < market->bin_count; bin++)
		if (market->bins[bin].subsets[0].worth > market->bins[lightest].subsets[0].worth)
			lightest = bin;
	market->bin_count--;
	prolong_turn(market);
	tip_bin(market, lightest, market->bin_count);
	list_offers(market);
	for (descend(market); settle_work(market) && market->budget->left > give_up; descend(market))
	{
		if (market->budget->left <= market->turn_ends)
			begin_turn(market, !market->drifting);
		shake(market);
	}
	return market->pool.head == NO_PIECE;
}

/* A tipped bin may have stayed empty. */
static void
write_window(Market *market, Window *window)
{
	window->bins = 0;
	for (int32_t bin = 0; bin < market->bin_count; bin++)
	{
		int32_t head = market->bins[bin].head;

		for (int32_t piece = head; piece != NO_PIECE; piece = market->pieces[piece].next)
			window->bin[piece] = window->bins;
		window->bins += head != NO_PIECE;
	}
	market->work += 4 * (int64_t) window->items;
}

static void
read_window(Market *market, const Window *window)
{
	const Instance *instance = market->exchange->instance;

	market->piece_count = window->items;
	market->pieces = NEW_ZEROED(Piece, window->items);
	market->bin_count = window->bins;
	market->bins = NEW_ZEROED(Bag, window->bins);
	market->rooms = NEW_ARRAY(Tick, window->bins * market->dims);
	for (int32_t bin = 0; bin < window->bins; bin++)
	{
		market->bins[bin].head = NO_PIECE;
		demand_copy(market->dims, room_of(market, bin), instance->spec.capacity);
	}
	for (int32_t item = 0; item < window->items; item++)
	{
		const Tick *size = instance_size(instance, window->type[item]);

		market->pieces[item].size = size;
		market->pieces[item].measure = (Measure){.mark = sieve_size_mark(&market->sieve, size),
												 .worth = worth_of(market, size)};
		bag_push(&market->bins[window->bin[item]], market->pieces, item);
		demand_add(market->dims, room_of(market, window->bin[item]), size, -1);
	}
	market->work += 1000 + (int64_t) window->items * (50 + 5 * market->dims);
}

void
exchange_run(const Exchange *exchange, Window *window, Random *random, Budget *budget)
{
	const Spec *spec = &exchange->instance->spec;
	Arena *scratch = arena_create();
	Arena *outer = arena_switch(scratch);
	Market market = {.exchange = exchange,
					 .dims = spec->dims,
					 .random = random,
					 .budget = budget,
					 .pool = {.head = NO_PIECE},
					 .turn_work = (int64_t) TURN_WORK * window->items};

	sieve_init(&market.sieve, spec, exchange->prices);
	market.empty_mark = sieve_room_mark(&market.sieve, spec->capacity);
	read_window(&market, window);
	begin_turn(&market, spec->dims <= 2);
	while (window->bins > exchange->enough && window->bins > 1 && save_bin(&market))
		write_window(&market, window);
	(void) settle_work(&market);
	arena_switch(outer);
	arena_delete(scratch);
}
