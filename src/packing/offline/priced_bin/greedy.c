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
	PricedState *priced;
	TypeState *types;
	double size_left; /* of the unplaced boxes */
	double credit;
	Budget budget; /* never runs out */
} PricedGreedy;

static double
size_taken(const PricedState *priced)
{
	const BlockFiller *filler = &priced->filler;
	double size = 0;

	for (const TakenBoxes *taken = filler->taken.at; taken < filler->taken.at + filler->taken.count;
		 taken++)
		size += taken->count * surrogate_size(&priced->surrogate, filler->index.types[taken->slot]);
	return size;
}

/* The type in stock that takes the item type and promises most, or NO_TYPE. One without a yield
 * promises this share of what it holds. */
static int32_t
most_promising(PricedGreedy *greedy, int32_t item_type, double trust)
{
	const PricedState *priced = greedy->priced;
	double most = -1;
	int32_t best = NO_TYPE;

	for (int32_t type = 0; type < priced->type_count; type++)
	{
		const TypeState *state = &greedy->types[type];
		double price = (double) priced->types[type].price;
		double yield = state->yield < INFINITY ? state->yield : trust * priced->sizes[type] / price;

		if (yield * price > greedy->size_left)
			yield = fmax(greedy->size_left, 0) / price;
		if (yield > most && state->left > 0 && priced_takes(priced, type, item_type))
		{
			most = yield;
			best = type;
		}
	}
	budget_spend(&greedy->budget, (int64_t) TYPE_WORK * priced->type_count);
	return best;
}

static void
fill(PricedGreedy *greedy, int32_t type, Layout *layout)
{
	PricedState *priced = greedy->priced;

	(void) priced_fill_bin(priced, type, 0, layout, &greedy->budget);
	greedy->types[type].yield = size_taken(priced) / (double) priced->types[type].price;
}

static int32_t
choose_type(PricedGreedy *greedy, int32_t item_type)
{
	PricedState *priced = greedy->priced;
	int32_t stamp = priced->search->best.bins + 1;

	for (int trial = 0;
		 trial < MAX_TRIALS_FOR_A_BIN && greedy->credit > 0 && priced->type_count > 1; trial++)
	{
		int64_t before = greedy->budget.left;
		int32_t type = most_promising(greedy, item_type, 1);

		if (type == NO_TYPE || greedy->types[type].tried_for == stamp)
			return type;
		fill(greedy, type, NULL);
		blocks_undo(&priced->filler, &greedy->budget);
		greedy->types[type].tried_for = stamp;
		greedy->credit -= (double) (before - greedy->budget.left);
	}
	return most_promising(greedy, item_type, UNTRIED_TRUST);
}

/* No bin that is left takes the boxes of this slot. Returns their number. */
static int32_t
leave_out(PricedGreedy *greedy, int32_t slot)
{
	PricedState *priced = greedy->priced;
	ItemIndex *index = &priced->filler.index;
	const Instance *instance = index->instance;
	int32_t item_type = index->types[slot];
	int32_t count = index->left[slot];

	priced->left_out += count;
	priced->left_out_volume +=
		count * sides_volume(instance_size(instance, item_type), instance->spec.dims);
	greedy->size_left -= count * surrogate_size(&priced->surrogate, item_type);
	item_index_add(index, slot, -count);
	return count;
}

/* Places or leaves out the largest box that is left, and others with it. Returns how many. */
static int32_t
next_bin(PricedGreedy *greedy)
{
	PricedState *priced = greedy->priced;
	ItemIndex *index = &priced->filler.index;
	int32_t slot =
		item_index_find(index, priced->search->instance->spec.capacity, INT64_MAX, INDEX_ANY);
	int32_t boxes = 0;
	int64_t before;
	int32_t type;

	for (type = 0; type < priced->type_count && greedy->credit >= FIRST_CREDIT / 2.0; type++)
		greedy->types[type].yield = INFINITY;
	type = choose_type(greedy, index->types[slot]);
	if (type == NO_TYPE)
		return leave_out(greedy, slot);
	before = greedy->budget.left;
	fill(greedy, type, &priced->search->best);
	greedy->credit += CREDIT_SHARE * (double) (before - greedy->budget.left);
	greedy->types[type].left--;
	greedy->size_left -= size_taken(priced);
	for (int32_t i = 0; i < priced->filler.taken.count; i++)
		boxes += priced->filler.taken.at[i].count;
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
	PricedState *priced = greedy->priced;
	ItemIndex *index = &priced->filler.index;
	const Instance *instance = index->instance;
	int32_t unplaced = 0;

	greedy_prepare(&priced->filler, &priced->surrogate, stages);
	for (int32_t slot = 0; slot < instance->item_types; slot++)
	{
		int32_t count = priced->search->best.bins > 0
							? gather_unplaced(instance, &priced->search->best, index->types[slot])
							: index->left[slot];

		host_poll_every(slot);
		item_index_add(index, slot, count - index->left[slot]);
		unplaced += count;
	}
	for (int32_t item_type = 0; item_type < instance->item_types; item_type++)
		for (int32_t item = instance->first[item_type + 1] - 1;
			 item >= instance->first[item_type] && priced->search->best.bin[item] == NO_BIN; item--)
		{
			host_poll_every(item);
			greedy->size_left += surrogate_size(&priced->surrogate, item_type);
		}
	return unplaced;
}

void
priced_greedy(PricedState *priced, const double *stages)
{
	const Layout *best = &priced->search->best;
	PricedGreedy greedy = {.priced = priced,
						   .types = NEW_ARRAY(TypeState, priced->type_count),
						   .credit = FIRST_CREDIT,
						   .budget = {.left = INT64_MAX}};
	int32_t unplaced = index_unplaced(&greedy, stages);

	for (int32_t type = 0; type < priced->type_count; type++)
		greedy.types[type] = (TypeState){.yield = INFINITY, .left = priced->types[type].count};
	for (int32_t bin = 0; bin < best->bins; bin++)
		greedy.types[best->bin_types[bin]].left--;
	priced->left_out = 0;
	priced->left_out_volume = 0;
	for (int32_t done = 0; done < unplaced; done += next_bin(&greedy))
		if (unplaced >= ITEMS_FOR_PROGRESS)
			host_progress("packing", done, unplaced);
	host_free(greedy.types);
}
