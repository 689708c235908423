/*
 * greedy.c
 *	  Fills one bin after another with blocks, each of the type that yields most.
 *
 * Each bin takes the largest box that is left, so the large boxes get the bins that they
 * need before those run out. Among the types that take it, we want the highest yield: the
 * size of the boxes in the bin, over its price. A trial fill measures that.
 *
 * To try every type for every bin would multiply the time by their number. So each type
 * keeps the yield that it had last, and only the most promising one is tried, until that
 * is one which was tried for this bin already. Trials are paid from a credit, which grows
 * with the work of the real fills. Whenever it is ample, the yields are forgotten, and
 * each type again promises as much as it can hold.
 */
#include "packing/offline/priced_bin/greedy.h"

#include <math.h>
#include <string.h>

#include "packing/offline/bin/greedy.h"

#define NO_TYPE (-1)

/*
 * The credit at the start, about two milliseconds, and its growth as a share of the real
 * fills' work. More chooses better, and is slower. Round figures.
 */
#define FIRST_CREDIT 2000000
#define CREDIT_SHARE 0.5
#define MAX_TRIALS_FOR_A_BIN 32

/* Where no more trials can be made, any type that has a yield goes before those without. */
#define UNTRIED_TRUST 1e-9

#define ITEMS_FOR_PROGRESS 10000

/* Work to charge for looking at a type. */
#define TYPE_WORK 3

typedef struct TypeState
{
	double yield;	   /* of its last fill, or INFINITY */
	int32_t tried_for; /* the number of bins when it was last tried, plus one */
	int32_t left;
} TypeState;

typedef struct PricedGreedy
{
	Offer *offer;
	TypeState *types;
	double size_left; /* of the unplaced boxes */
	double credit;
	Budget budget; /* never runs out */
} PricedGreedy;

static double
size_taken(const Offer *offer)
{
	const BlockFiller *filler = &offer->filler;
	double size = 0;

	for (const TakenBoxes *taken = filler->taken.at; taken < filler->taken.at + filler->taken.count;
		 taken++)
		size += taken->count * surrogate_size(&offer->surrogate, filler->index.types[taken->slot]);
	return size;
}

/* The type in stock that takes the item type and promises most, or NO_TYPE. One without a yield
 * promises this share of what it holds. */
static int32_t
most_promising(PricedGreedy *greedy, int32_t item_type, double trust)
{
	const Offer *offer = greedy->offer;
	double most = -1;
	int32_t best = NO_TYPE;

	for (int32_t type = 0; type < offer->type_count; type++)
	{
		const TypeState *state = &greedy->types[type];
		double price = (double) offer->types[type].price;
		double yield = state->yield < INFINITY ? state->yield : trust * offer->sizes[type] / price;

		if (yield * price > greedy->size_left)
			yield = fmax(greedy->size_left, 0) / price;
		if (yield > most && state->left > 0 && offer_takes(offer, type, item_type))
		{
			most = yield;
			best = type;
		}
	}
	budget_spend(&greedy->budget, (int64_t) TYPE_WORK * offer->type_count);
	return best;
}

static void
fill(PricedGreedy *greedy, int32_t type, Layout *layout)
{
	Offer *offer = greedy->offer;

	(void) offer_fill_bin(offer, type, 0, layout, &greedy->budget);
	greedy->types[type].yield = size_taken(offer) / (double) offer->types[type].price;
}

static int32_t
choose_type(PricedGreedy *greedy, int32_t item_type)
{
	Offer *offer = greedy->offer;
	int32_t stamp = offer->search->best.bins + 1;

	for (int trial = 0; trial < MAX_TRIALS_FOR_A_BIN && greedy->credit > 0 && offer->type_count > 1;
		 trial++)
	{
		int64_t before = greedy->budget.left;
		int32_t type = most_promising(greedy, item_type, 1);

		if (type == NO_TYPE || greedy->types[type].tried_for == stamp)
			return type;
		fill(greedy, type, NULL);
		blocks_undo(&offer->filler, &greedy->budget);
		greedy->types[type].tried_for = stamp;
		greedy->credit -= (double) (before - greedy->budget.left);
	}
	return most_promising(greedy, item_type, UNTRIED_TRUST);
}

/* No bin that is left takes the boxes of this slot. Returns their number. */
static int32_t
leave_out(PricedGreedy *greedy, int32_t slot)
{
	Offer *offer = greedy->offer;
	ItemIndex *index = &offer->filler.index;
	const Instance *instance = index->instance;
	int32_t item_type = index->types[slot];
	int32_t count = index->left[slot];

	offer->left_out += count;
	offer->left_out_volume +=
		count * sides_volume(instance_size(instance, item_type), instance->spec.dims);
	greedy->size_left -= count * surrogate_size(&offer->surrogate, item_type);
	item_index_add(index, slot, -count);
	return count;
}

/* Places or leaves out the largest box that is left, and others with it. Returns how many. */
static int32_t
next_bin(PricedGreedy *greedy)
{
	Offer *offer = greedy->offer;
	ItemIndex *index = &offer->filler.index;
	int32_t slot =
		item_index_find(index, offer->search->instance->spec.capacity, INT64_MAX, INDEX_ANY);
	int32_t boxes = 0;
	int64_t before;
	int32_t type;

	for (type = 0; type < offer->type_count && greedy->credit >= FIRST_CREDIT / 2.0; type++)
		greedy->types[type].yield = INFINITY;
	type = choose_type(greedy, index->types[slot]);
	if (type == NO_TYPE)
		return leave_out(greedy, slot);
	before = greedy->budget.left;
	fill(greedy, type, &offer->search->best);
	greedy->credit += CREDIT_SHARE * (double) (before - greedy->budget.left);
	greedy->types[type].left--;
	greedy->size_left -= size_taken(offer);
	for (int32_t i = 0; i < offer->filler.taken.count; i++)
		boxes += offer->filler.taken.at[i].count;
	return boxes;
}

/*
 * The filler takes an item type's last items to be the unplaced ones. So this moves the
 * places of its others to the front, and returns the number of those that have none.
 */
static int32_t
gather_unplaced(const Instance *instance, Layout *layout, int32_t item_type)
{
	size_t dims = (size_t) instance->spec.dims;
	int32_t front = instance->first[item_type];

	for (int32_t item = front; item < instance->first[item_type + 1]; item++)
	{
		int32_t bin = layout->bin[item];

		host_poll_every(item);
		if (bin == NO_BIN)
			continue;
		layout->bin[item] = NO_BIN;
		layout->bin[front] = bin;
		layout->turn[front] = layout->turn[item];
		memmove(layout->origin + dims * (size_t) front++, layout->origin + dims * (size_t) item,
				sizeof(Tick) * dims);
	}
	return instance->first[item_type + 1] - front;
}

/* Fills the index with the unplaced items, and returns their number. */
static int32_t
index_unplaced(PricedGreedy *greedy, const double *stages)
{
	Offer *offer = greedy->offer;
	ItemIndex *index = &offer->filler.index;
	const Instance *instance = index->instance;
	int32_t unplaced = 0;

	greedy_prepare(&offer->filler, &offer->surrogate, stages);
	for (int32_t slot = 0; slot < instance->item_types; slot++)
	{
		int32_t count = offer->search->best.bins > 0
							? gather_unplaced(instance, &offer->search->best, index->types[slot])
							: index->left[slot];

		host_poll_every(slot);
		item_index_add(index, slot, count - index->left[slot]);
		unplaced += count;
	}
	for (int32_t item_type = 0; item_type < instance->item_types; item_type++)
		for (int32_t item = instance->first[item_type + 1] - 1;
			 item >= instance->first[item_type] && offer->search->best.bin[item] == NO_BIN; item--)
		{
			host_poll_every(item);
			greedy->size_left += surrogate_size(&offer->surrogate, item_type);
		}
	return unplaced;
}

void
priced_greedy(Offer *offer, const double *stages)
{
	const Layout *best = &offer->search->best;
	PricedGreedy greedy = {.offer = offer,
						   .types = NEW_ARRAY(TypeState, offer->type_count),
						   .credit = FIRST_CREDIT,
						   .budget = {.left = INT64_MAX}};
	int32_t unplaced = index_unplaced(&greedy, stages);

	for (int32_t type = 0; type < offer->type_count; type++)
		greedy.types[type] = (TypeState){.yield = INFINITY, .left = offer->types[type].count};
	for (int32_t bin = 0; bin < best->bins; bin++)
		greedy.types[best->bin_types[bin]].left--;
	offer->left_out = 0;
	offer->left_out_volume = 0;
	for (int32_t done = 0; done < unplaced; done += next_bin(&greedy))
		if (unplaced >= ITEMS_FOR_PROGRESS)
			host_progress("packing", done, unplaced);
	host_free(greedy.types);
}
