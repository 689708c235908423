/*
 * exact.c
 *	  Finds the lowest price for a handful of boxes, by branch and bound.
 *
 * As in bin/exact.c, the boxes are assigned to bins, largest first. Here a bin has no type
 * yet: it costs as much as the cheapest type that may hold its set of boxes. A table has
 * that type for each set, first by quick tests alone. Only when all boxes are assigned, at
 * less than the best price, does fill/one_bin.c decide each bin. A refusal moves the set on
 * to the next type, and with it every set that is built from it.
 *
 * The search ignores the types' counts. An assignment that exceeds one is not used, and the
 * round then proves nothing.
 */
#include "packing/offline/priced_bin/exact.h"

#include "packing/offline/fill/one_bin.h"

/* The table has an entry for every set, and larger searches seldom end. A round figure. */
#define MAX_ITEMS_TO_PROVE 12

/*
 * The first round's limit for a call of one_bin_decide(), and the last round that triples it.
 * A low limit repeats work, and a high one delays the other methods. Round figures.
 */
#define FIRST_NODES 100
#define MAX_ROUND 20

/* A round may do this much work for each node of that limit. */
#define WORK_FOR_A_NODE 400

/* Work to charge (util/work.h): estimates of time, not settings. */
#define ASSIGN_WORK 15
#define TYPE_WORK 5
#define SHAPES_WORK 60

typedef struct SetState
{
	int32_t type; /* no cheaper one holds the set; the number of types if none does */
	bool tested;  /* by the quick tests, for this type */
	bool fits;
} SetState;

typedef struct PricedExact
{
	PricedState *priced;
	Search *search;
	int count;
	int32_t item_types[MAX_ITEMS_TO_PROVE];
	ItemSet apart[MAX_ITEMS_TO_PROVE]; /* the earlier items of its group */
	double volumes[MAX_ITEMS_TO_PROVE];
	ItemSet *takes; /* for each type, the items that it takes singly */
	SetState *sets;
	int64_t nodes;
	int64_t end; /* the budget that is left when the round's work is done */

	/* The current branch. */
	ItemSet bins[MAX_ITEMS_TO_PROVE];
	int bin_of[MAX_ITEMS_TO_PROVE];
	bool complete; /* nothing was cut off by a limit */
	bool gained;
} PricedExact;

bool
priced_exact_applies(const PricedState *priced)
{
	return priced->left_out == 0 && priced->search->instance->items <= MAX_ITEMS_TO_PROVE;
}

static void
list_items(PricedExact *exact)
{
	const PricedState *priced = exact->priced;
	const Instance *instance = exact->search->instance;

	for (int item = 0; item < exact->count; item++)
	{
		int32_t item_type = exact->item_types[item] = instance_type_of(instance, item);
		int32_t group = instance_group(instance, item_type);

		exact->volumes[item] =
			sides_volume(instance_size(instance, item_type), instance->spec.dims);
		for (int other = 0; other < item && group != 0; other++)
			if (instance_group(instance, exact->item_types[other]) == group)
				exact->apart[item] |= 1U << other;
		for (int32_t type = 0; type < priced->type_count; type++)
			exact->takes[type] |= (ItemSet) priced_takes(priced, type, item_type) << item;
		budget_spend(&exact->search->budget, 4 * (int64_t) TYPE_WORK * priced->type_count);
	}
}

/* Moves the set on to the first type that passes the quick tests, from this one on. */
static void
find_type(PricedExact *exact, ItemSet set, int32_t type)
{
	const PricedState *priced = exact->priced;
	const Instance *instance = exact->search->instance;
	int32_t first = type;
	double volume = 0;
	Tick weight = 0;

	for (ItemSet rest = set; rest != 0; rest &= rest - 1)
	{
		volume += exact->volumes[__builtin_ctz(rest)];
		weight += instance_weight(instance, exact->item_types[__builtin_ctz(rest)]);
	}
	for (; type < priced->type_count; type++)
	{
		const BinType *bin = &priced->types[type];

		if ((set & ~exact->takes[type]) == 0 &&
			(bin->max_weight == 0 || weight <= bin->max_weight) &&
			volume <= sides_volume(bin->capacity, instance->spec.dims) * (1 + 1e-9))
			break;
	}
	exact->sets[set] = (SetState){.type = type, .tested = true};
	budget_spend(&exact->search->budget, TYPE_WORK * (int64_t) (exact->count + type - first));
}

/* More than any layout costs, if no type may hold the set. */
static PackCost
price_of_set(const PricedExact *exact, ItemSet set)
{
	int32_t type = exact->sets[set].type;

	return type < exact->priced->type_count ? exact->priced->types[type].price
											: MAX_PRICE * (MAX_ITEMS_TO_PROVE + 1);
}

static PackCost
price_of_bins(const PricedExact *exact, int bins)
{
	PackCost price = 0;

	for (int bin = 0; bin < bins; bin++)
		price += price_of_set(exact, exact->bins[bin]);
	return price;
}

/* Whether the items fit a bin of the type. Given a layout, it writes their places. */
static Verdict
decide(PricedExact *exact, ItemSet set, int32_t type, Layout *layout)
{
	const Instance *bin = priced_as_type(exact->priced, type);
	ItemShapes items[MAX_ITEMS_TO_PROVE];

	for (ItemSet rest = set; rest != 0; rest &= rest - 1)
	{
		item_shapes_find(&items[__builtin_ctz(rest)], bin, exact->item_types[__builtin_ctz(rest)]);
		budget_spend(&exact->search->budget, SHAPES_WORK);
	}
	return one_bin_decide(&bin->spec, items, set, exact->nodes, layout, &exact->search->budget);
}

static bool
has_work(PricedExact *exact)
{
	bool goes_on = exact->search->budget.left > tick_max(exact->end, 0);

	exact->complete &= goes_on;
	return goes_on;
}

/* Finds a type that holds each bin's set. Says whether they cost less than the best. */
static bool
decide_bins(PricedExact *exact, int bins)
{
	for (int bin = 0; bin < bins; bin++)
	{
		ItemSet set = exact->bins[bin];

		while (!exact->sets[set].fits)
		{
			Verdict verdict;

			if (price_of_bins(exact, bins) >= exact->search->best.cost || !has_work(exact))
				return false;
			verdict = decide(exact, set, exact->sets[set].type, NULL);
			exact->complete &= verdict != VERDICT_UNKNOWN;
			exact->sets[set].fits = verdict == VERDICT_FITS;
			if (verdict != VERDICT_FITS)
				find_type(exact, set, exact->sets[set].type + 1);
		}
	}
	return price_of_bins(exact, bins) < exact->search->best.cost && exact->search->budget.left > 0;
}

static bool
is_in_stock(const PricedExact *exact, int bins)
{
	for (int bin = 0; bin < bins; bin++)
	{
		int32_t type = exact->sets[exact->bins[bin]].type;
		int32_t used = 0;

		for (int other = 0; other < bins; other++)
			used += exact->sets[exact->bins[other]].type == type;
		if (used > exact->priced->types[type].count)
			return false;
	}
	return true;
}

/* The table holds no places, so each bin is solved once more to get them. */
static void
write_layout(PricedExact *exact, int bins)
{
	Layout *best = &exact->search->best;

	for (int item = 0; item < exact->count; item++)
		best->bin[item] = exact->bin_of[item];
	for (int bin = 0; bin < bins; bin++)
	{
		best->bin_types[bin] = exact->sets[exact->bins[bin]].type;
		if (decide(exact, exact->bins[bin], best->bin_types[bin], best) != VERDICT_FITS)
			host_fail(FAIL_INTERNAL, "Boxes that fitted a bin no longer do.");
	}
	best->bins = bins;
	best->cost = price_of_bins(exact, bins);
	exact->search->algorithm = "branch_and_bound";
	exact->gained = true;
}

/* A set needs a type no cheaper than any set does that has one item less. */
static void
update_set(PricedExact *exact, ItemSet set)
{
	int32_t type = exact->sets[set].type;

	for (ItemSet rest = set; rest != 0 && !exact->sets[set].fits; rest &= rest - 1)
		if (exact->sets[set ^ (rest & -rest)].type > type)
			type = exact->sets[set ^ (rest & -rest)].type;
	if (!exact->sets[set].tested || type > exact->sets[set].type)
		find_type(exact, set, type);
	budget_spend(&exact->search->budget, ASSIGN_WORK + 2 * exact->count);
}

/*
 * Gives bins to this item and those after it. Equal items take their bins in order, so
 * "previous" is the bin of the item before.
 */
static void
assign(PricedExact *exact, int item, int open, int previous)
{
	const int32_t *first = exact->search->instance->first;

	if (item >= exact->count)
	{
		if (!decide_bins(exact, open))
			return;
		if (is_in_stock(exact, open))
			write_layout(exact, open);
		else
			exact->complete = false;
		return;
	}
	for (int bin = item > first[exact->item_types[item]] ? previous : 0;
		 bin <= open && has_work(exact); bin++)
	{
		ItemSet before = bin < open ? exact->bins[bin] : 0;
		int bins = bin < open ? open : open + 1;

		if ((before & exact->apart[item]) != 0)
			continue;
		exact->bins[bin] = before | 1U << item;
		exact->bin_of[item] = bin;
		update_set(exact, exact->bins[bin]);
		if (price_of_bins(exact, bins) < exact->search->best.cost)
			assign(exact, item + 1, bins, bin);
		exact->bins[bin] = before;
	}
}

bool
priced_exact_run(PricedState *priced, int round)
{
	Search *search = priced->search;
	int count = search->instance->items;
	PricedExact exact = {.priced = priced,
						 .search = search,
						 .count = count,
						 .takes = NEW_ZEROED(ItemSet, priced->type_count),
						 .sets = NEW_ZEROED(SetState, 1 << count),
						 .nodes = FIRST_NODES,
						 .complete = true};

	for (int tripled = 0; tripled < round && tripled < MAX_ROUND; tripled++)
		exact.nodes *= 3;
	list_items(&exact);
	budget_spend(&search->budget, 1 << count);
	exact.end = search->budget.left - WORK_FOR_A_NODE * exact.nodes;
	assign(&exact, 0, 0, 0);
	if (exact.complete)
		search->lower_bound = search->best.cost;
	host_free(exact.sets);
	host_free(exact.takes);
	return exact.gained;
}
