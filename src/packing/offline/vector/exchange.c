/*
 * exchange.c
 *	  A local search that eliminates one bin after another, by exchanging items.
 *
 * The emptiest bin is removed, which leaves its items unpacked. Each unpacked item
 * has a penalty, at first its surrogate size. The search visits the bins in turn,
 * and swaps a few unpacked items for a few of the bin's (or for none) whenever they
 * fit and the total penalty falls. If no item is left unpacked, the layout has one
 * bin less, and the next is removed.
 *
 * When no swap gains, one or two random bins are unpacked too, and the search goes
 * on. It alternates between two modes of leaving such a local optimum:
 *
 * - In plateau mode, swaps that leave the penalty equal are made too for a while.
 *   This finds exact fits, as in the consistent neighbourhood search of Buljubašić
 *   and Vasquez.
 * - In the other, the penalties of the items that are still unpacked rise. So items
 *   that are hard to place come to displace easy ones.
 *
 * The figures below are from the sets of docs/benchmarks.md, at "balanced".
 */
#include "packing/offline/vector/exchange.h"

#include "packing/offline/vector/demand.h"
#include "packing/offline/vector/subset_index.h"

/* Surrogate sizes are rounded down, so a sum of them may be short by this. */
#define SURROGATE_ERROR (2 * MAX_CANDIDATES)

/* On a plateau, penalties this close count as equal. It is 0.006% of a bin. */
#define PLATEAU_TOLERANCE 1000

/*
 * Sweeps over all bins in one walk on a plateau. More get further from the local
 * optimum, but leave work for fewer descents. With 3 the triplets need 8 more bins;
 * 12 do as well as 6.
 */
#define PLATEAU_SWEEPS 6

/*
 * Unpacking more bins changes more, but takes longer to repair. With 1 or 4, the
 * triplets need 16 to 18 more bins.
 */
#define MAX_BINS_UNPACKED 2

/*
 * The most that a penalty rises at a time, as a share of the item's surrogate size.
 * Faster growth escapes sooner, but drowns out the sizes. Half and double need 0.2%
 * more bins on a sample of the vectors.
 */
#define PENALTY_GROWTH 0.2F

/*
 * For each item, the work that may pass without eliminating a bin before the mode
 * changes. It grows by a quarter with each change. Half and double are within 0.2%.
 */
#define MODE_WORK 10000

typedef struct ExchangeSearch
{
	const ExchangeSettings *settings;
	int dims;
	FitFilter filter;
	uint64_t empty_bin_key; /* of an empty bin's room */
	Random *random;
	Budget *budget;
	int64_t work; /* not yet taken from the budget */

	int32_t item_count;
	ExchangeItem *items;
	int32_t bin_count;
	ItemSet *bins; /* a subset's key and surrogate are those of the gap that it would leave */
	Tick *rooms;   /* dims for each bin */
	ItemSet unpacked;
	SubsetIndex index;

	bool plateau_mode;
	int64_t mode_work;
	int64_t mode_ends; /* when the budget is down to this */
} ExchangeSearch;

typedef struct Swap
{
	unsigned out; /* members of the bin */
	unsigned in;  /* members of the unpacked set */
} Swap;

static Tick *
room_of(const ExchangeSearch *search, int32_t bin)
{
	return search->rooms + (ptrdiff_t) bin * search->dims;
}

static const Tick *
capacity_of(const ExchangeSearch *search, int32_t bin)
{
	return catalogue_type(&search->settings->instance->spec, search->bins[bin].type).capacity;
}

static int32_t
surrogate_of(const ExchangeSearch *search, const Tick *size)
{
	return (int32_t) (BIN_SURROGATE *
					  surrogate_size(search->dims, size, search->settings->axis_weights));
}

/*
 * Lists the subsets of a bin, each with the gap that taking it out would leave.
 *
 * Keys are rounded down, so adding a subset's key to the room's could understate
 * the gap and hide a swap that fits. Instead, this starts from the room with all
 * candidates out, and subtracts the keys of those that stay.
 */
static void
list_gaps(ExchangeSearch *search, int32_t bin)
{
	ItemSet *set = &search->bins[bin];
	int32_t count = item_set_choose_candidates(set, search->items, search->random);
	Totals gap = {.surrogate = surrogate_of(search, room_of(search, bin)) + SURROGATE_ERROR};
	Tick room[MAX_DIMS];

	demand_copy(search->dims, room, room_of(search, bin));
	for (int i = 0; i < set->candidate_count; i++)
	{
		demand_add(search->dims, room, search->items[set->candidates[i]].size, 1);
		gap.key -= search->items[set->candidates[i]].totals.key;
	}
	gap.key += fit_filter_room_key(&search->filter, room);
	item_set_list_subsets(set, search->items, gap, 0, 0);
	search->work +=
		60 + 6 * count + 4 * set->subset_count + search->dims * (set->candidate_count + 4);
}

static void
index_unpacked_subsets(ExchangeSearch *search)
{
	int32_t count = item_set_choose_candidates(&search->unpacked, search->items, search->random);

	item_set_list_subsets(&search->unpacked, search->items, (Totals){0}, search->filter.guards,
						  search->empty_bin_key);
	subset_index_build(&search->index, &search->unpacked);
	search->work += 200 + 6 * count + 22 * search->unpacked.subset_count;
}

static void
apply_to_room(const ExchangeSearch *search, const ItemSet *set, unsigned members, Tick sign,
			  Tick *room)
{
	for (; members != 0; members &= members - 1)
		demand_add(search->dims, room, search->items[item_set_member(set, members)].size, sign);
}

/* How many of these members of the set are in the group. */
static int
members_in_group(const ExchangeSearch *search, const ItemSet *set, unsigned members, int32_t group)
{
	int count = 0;

	for (; members != 0; members &= members - 1)
		count += search->items[item_set_member(set, members)].group == group;
	return count;
}

static bool
swap_keeps_groups_apart(ExchangeSearch *search, const ItemSet *set, Swap swap)
{
	for (unsigned in = swap.in; in != 0; in &= in - 1)
	{
		int32_t group = search->items[item_set_member(&search->unpacked, in)].group;
		int count;

		if (group == 0)
			continue;
		count = members_in_group(search, &search->unpacked, swap.in, group) -
				members_in_group(search, set, swap.out, group);
		for (int32_t item = set->head; item != END_OF_SET; item = search->items[item].next)
		{
			count += search->items[item].group == group;
			search->work += 2;
		}
		if (count > 1)
			return false;
	}
	return true;
}

/* Whether the swap fits exactly. One that trades an item for an equal one is refused as idle. */
static bool
swap_is_valid(ExchangeSearch *search, int32_t bin, Swap swap)
{
	const ItemSet *set = &search->bins[bin];
	Tick room[MAX_DIMS];
	Tick signs = 0;

	search->work += 15;
	for (unsigned out = swap.out; out != 0; out &= out - 1)
		for (unsigned in = swap.in; in != 0; in &= in - 1)
			if (search->items[item_set_member(set, out)].size ==
				search->items[item_set_member(&search->unpacked, in)].size)
				return false;
	search->work += 30 + 3 * search->dims;
	demand_copy(search->dims, room, room_of(search, bin));
	apply_to_room(search, set, swap.out, 1, room);
	apply_to_room(search, &search->unpacked, swap.in, -1, room);
	for (int axis = 0; axis < search->dims; axis++)
		signs |= room[axis];
	return signs >= 0 && swap_keeps_groups_apart(search, set, swap);
}

/* The swap with this bin that lowers the penalty most, if by more than "gain"; else in == 0. */
static Swap
best_swap(ExchangeSearch *search, int32_t bin, float gain)
{
	const ItemSet *set = &search->bins[bin];
	const SubsetIndex *index = &search->index;
	uint64_t guards = search->filter.guards;
	Swap best = {0, 0};

	search->work += 10 + set->subset_count;
	for (int subset = 0; subset < set->subset_count; subset++)
	{
		const Totals *gap = &set->subsets[subset];
		int bucket = gap->surrogate >> BUCKET_SHIFT;

		if (index->max_penalty[bucket] <= gap->penalty + gain)
			continue;
		search->work += 14 + index->count[bucket];
		for (int entry = index->count[bucket] - 1; entry > 0; entry--)
		{
			int passes = fit_filter_test(guards, index->keys[entry], gap->key) < 0;
			int gains = index->penalties[entry] > gap->penalty + gain;
			Swap swap = {set->members[subset], index->members[entry]};

			if ((passes & gains) == 0 || !swap_is_valid(search, bin, swap))
				continue;
			best = swap;
			gain = index->penalties[entry] - gap->penalty;

			/* Among equals, let chance decide. */
			if (gain <= 0)
				gain -= (float) random_below(search->random, PLATEAU_TOLERANCE / 2);
		}
	}
	return best;
}

/* Makes the best swap with this bin, and says whether there was one. */
static bool
try_bin(ExchangeSearch *search, int32_t bin, float least_gain)
{
	Swap swap = best_swap(search, bin, least_gain);
	ItemSet *set = &search->bins[bin];

	if (swap.in == 0)
		return false;
	apply_to_room(search, set, swap.out, 1, room_of(search, bin));
	apply_to_room(search, &search->unpacked, swap.in, -1, room_of(search, bin));
	item_set_move(set, swap.out, &search->unpacked, search->items);
	item_set_move(&search->unpacked, swap.in, set, search->items);
	list_gaps(search, bin);
	index_unpacked_subsets(search);
	return true;
}

/* Charges the work so far. Says whether some is left, and some item is still unpacked. */
static bool
charge_work(ExchangeSearch *search)
{
	int64_t work = search->work;

	search->work = 0;
	return budget_spend(search->budget, work) && search->unpacked.head != END_OF_SET;
}

/* Makes swaps that gain, until a whole round of the bins has none. */
static void
descend(ExchangeSearch *search)
{
	for (int32_t bin = 0, fruitless = 0; fruitless < search->bin_count && charge_work(search);
		 bin = bin + 1 < search->bin_count ? bin + 1 : 0)
		fruitless = try_bin(search, bin, 0) ? 0 : fruitless + 1;
}

/* Makes swaps that gain or change nothing, with the first "open_bins" bins. */
static void
walk_plateau(ExchangeSearch *search, int32_t open_bins)
{
	bool moved = true;

	for (int sweep = 0; sweep < PLATEAU_SWEEPS && moved; sweep++)
	{
		moved = false;
		for (int32_t bin = 0; bin < open_bins && charge_work(search); bin++)
			moved |= try_bin(search, bin, -PLATEAU_TOLERANCE);
	}
}

/* Unpacks a bin's items. The empty bin then trades numbers with the bin "later". */
static void
unpack_bin(ExchangeSearch *search, int32_t bin, int32_t later)
{
	int32_t type = search->bins[bin].type;

	item_set_move_all(&search->bins[bin], &search->unpacked, search->items);
	if (bin != later)
	{
		search->bins[bin] = search->bins[later];
		search->bins[later].head = END_OF_SET;
		search->bins[later].type = type;
		demand_copy(search->dims, room_of(search, bin), room_of(search, later));
	}
	demand_copy(search->dims, room_of(search, later), capacity_of(search, later));
	list_gaps(search, later);
}

static void
raise_penalties(ExchangeSearch *search)
{
	for (int32_t number = search->unpacked.head; number != END_OF_SET;)
	{
		ExchangeItem *item = &search->items[number];
		float gain = PENALTY_GROWTH * (float) random_fraction(search->random) *
					 (float) (item->totals.surrogate + 1);

		item->totals.penalty += gain;
		item->added_penalty += gain;
		number = item->next;
		search->work += 5;
	}
}

/*
 * Leaves a local optimum. The bins that it empties get the last numbers, so the
 * next descent tries their items in all other bins first. One more bin gets new
 * candidates.
 */
static void
perturb(ExchangeSearch *search)
{
	int32_t open_bins = search->bin_count;

	if (!search->plateau_mode)
		raise_penalties(search);
	for (int64_t count = 1 + random_below(search->random, MAX_BINS_UNPACKED);
		 count > 0 && open_bins > 0; count--)
	{
		unpack_bin(search, (int32_t) random_below(search->random, open_bins), open_bins - 1);
		open_bins--;
	}
	if (open_bins > 0)
		list_gaps(search, (int32_t) random_below(search->random, open_bins));
	index_unpacked_subsets(search);
	if (search->plateau_mode)
		walk_plateau(search, open_bins);
}

/* Plateau mode gets less time in more dimensions, where exact fits are rare. */
static void
restart_mode_clock(ExchangeSearch *search)
{
	search->mode_ends =
		search->budget->left -
		(search->plateau_mode ? 2 * search->mode_work / search->dims : search->mode_work);
}

/* Plateau mode ignores the added penalties, but they are kept for the other mode. */
static void
begin_mode(ExchangeSearch *search, bool plateau_mode)
{
	search->plateau_mode = plateau_mode;
	search->mode_work += search->mode_work / 4;
	restart_mode_clock(search);
	for (int32_t number = 0; number < search->item_count; number++)
	{
		ExchangeItem *item = &search->items[number];

		item->totals.penalty =
			(float) (item->totals.surrogate + 1) + (plateau_mode ? 0 : item->added_penalty);
	}
	for (int32_t bin = 0; bin < search->bin_count; bin++)
		list_gaps(search, bin);
}

static void
leave_local_optimum(ExchangeSearch *search)
{
	if (search->budget->left <= search->mode_ends)
		begin_mode(search, !search->plateau_mode);
	perturb(search);
}

/* Removes the emptiest bin, and says whether its items could be packed into the others. */
static bool
eliminate_bin(ExchangeSearch *search)
{
	int64_t give_up = search->budget->left - search->settings->work_for_a_bin;
	int32_t emptiest = 0;

	if (search->budget->left <= search->settings->stop)
		return false;
	give_up = give_up > search->settings->stop ? give_up : search->settings->stop;
	for (int32_t bin = 1; bin < search->bin_count; bin++)
		if (search->bins[bin].subsets[0].surrogate > search->bins[emptiest].subsets[0].surrogate)
			emptiest = bin;
	search->bin_count--;
	restart_mode_clock(search);
	unpack_bin(search, emptiest, search->bin_count);
	index_unpacked_subsets(search);
	for (descend(search); charge_work(search) && search->budget->left > give_up; descend(search))
		leave_local_optimum(search);
	return search->unpacked.head == END_OF_SET;
}

/* Copies the layout out. A bin that perturb() emptied may have stayed empty, and is dropped. */
static void
write_window(ExchangeSearch *search, Window *window)
{
	window->bins = 0;
	for (int32_t bin = 0; bin < search->bin_count; bin++)
	{
		int32_t head = search->bins[bin].head;

		for (int32_t item = head; item != END_OF_SET; item = search->items[item].next)
			window->bin[item] = window->bins;
		if (window->bin_types != NULL)
			window->bin_types[window->bins] = search->bins[bin].type;
		window->bins += head != END_OF_SET;
	}
	for (int32_t item = search->unpacked.head; item != END_OF_SET; item = search->items[item].next)
		window->bin[item] = NO_BIN;
	search->work += 4 * (int64_t) window->items;
}

static void
read_window(ExchangeSearch *search, const Window *window)
{
	const Instance *instance = search->settings->instance;

	search->item_count = window->items;
	search->items = NEW_ZEROED(ExchangeItem, window->items);
	search->bin_count = window->bins;
	search->bins = NEW_ZEROED(ItemSet, window->bins);
	search->rooms = NEW_ARRAY(Tick, window->bins * search->dims);
	for (int32_t bin = 0; bin < window->bins; bin++)
	{
		search->bins[bin].head = END_OF_SET;
		search->bins[bin].type = window->bin_types != NULL ? window->bin_types[bin] : 0;
		demand_copy(search->dims, room_of(search, bin), capacity_of(search, bin));
	}
	for (int32_t item = 0; item < window->items; item++)
	{
		const Tick *size = instance_size(instance, window->item_type[item]);

		search->items[item].size = size;
		search->items[item].totals = (Totals){.key = fit_filter_size_key(&search->filter, size),
											  .surrogate = surrogate_of(search, size)};
		search->items[item].group = instance_group(instance, window->item_type[item]);
		if (window->bin[item] == NO_BIN)
		{
			item_set_push(&search->unpacked, search->items, item);
			continue;
		}
		item_set_push(&search->bins[window->bin[item]], search->items, item);
		demand_add(search->dims, room_of(search, window->bin[item]), size, -1);
	}
	search->work += 1000 + (int64_t) window->items * (50 + 5 * search->dims);
}

static void
start_search(ExchangeSearch *search, const ExchangeSettings *settings, const Window *window,
			 Random *random, Budget *budget)
{
	const Spec *spec = &settings->instance->spec;

	*search = (ExchangeSearch){.settings = settings,
							   .dims = spec->dims,
							   .random = random,
							   .budget = budget,
							   .unpacked = {.head = END_OF_SET},
							   .mode_work = (int64_t) MODE_WORK * window->items};
	fit_filter_init(&search->filter, spec, settings->axis_weights);
	search->empty_bin_key = fit_filter_room_key(&search->filter, spec->capacity);
	read_window(search, window);
	begin_mode(search, spec->dims <= 2);
}

void
exchange_run(const ExchangeSettings *settings, Window *window, Random *random, Budget *budget)
{
	Arena *scratch = arena_create();
	Arena *outer = arena_switch(scratch);
	ExchangeSearch search;

	start_search(&search, settings, window, random, budget);
	while (window->bins > settings->target_bins && window->bins > 1 && eliminate_bin(&search))
		write_window(&search, window);
	(void) charge_work(&search);
	arena_switch(outer);
	arena_delete(scratch);
}

/* Each item counts a little more, so that only the empty set has 0. */
static int64_t
unpacked_surrogate(ExchangeSearch *search)
{
	int64_t sum = 0;

	for (int32_t item = search->unpacked.head; item != END_OF_SET; item = search->items[item].next)
	{
		sum += search->items[item].totals.surrogate + 1;
		search->work += 2;
	}
	return sum;
}

void
exchange_fill(const ExchangeSettings *settings, Window *window, Random *random, Budget *budget)
{
	Arena *scratch = arena_create();
	Arena *outer = arena_switch(scratch);
	int64_t give_up = budget->left - settings->work_for_a_bin;
	int64_t least = INT64_MAX;
	ExchangeSearch search;

	start_search(&search, settings, window, random, budget);
	index_unpacked_subsets(&search);
	for (;;)
	{
		int64_t unpacked;

		descend(&search);
		unpacked = unpacked_surrogate(&search);
		if (unpacked < least)
		{
			least = unpacked;
			write_window(&search, window);
		}
		if (!charge_work(&search) || budget->left <= give_up)
			break;
		leave_local_optimum(&search);
	}
	arena_switch(outer);
	arena_delete(scratch);
}
