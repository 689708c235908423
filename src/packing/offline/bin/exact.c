/*
 * exact.c
 *	  Finds the fewest bins for a handful of boxes, by branch and bound.
 *
 * The search has two levels, as in Martello, Pisinger, Vigo, den Boef and Korst. This
 * file assigns the boxes to bins, largest first, and one_bin.c decides whether the
 * boxes of a bin fit. The same set of boxes comes up in many branches, so each verdict
 * is kept in a table.
 *
 * One hard set could take all the time. So the search runs in rounds, with a limit on
 * nodes that triples from one to the next.
 */
#include "packing/offline/bin/exact.h"

#include "packing/offline/fill/surrogate.h"

/*
 * The first round's limit. A low one repeats work, and a high one delays the other
 * methods. On orders of 5 to 14 boxes, 64 and 1,024 came within 0.3% of this.
 */
#define FIRST_NODES 256

/* Work to charge for a node. */
#define ASSIGN_WORK 15

Exact
exact_create(Search *search)
{
	const Instance *instance = search->instance;
	const Spec *spec = &instance->spec;
	Exact exact = {.search = search, .nodes = FIRST_NODES};

	exact.items = NEW_ARRAY(ItemShapes, instance->items);
	exact.verdicts = NEW_ZEROED(uint8_t, 1 << instance->items);
	for (int32_t type = 0; type < instance->item_types; type++)
		for (int32_t item = instance->first[type]; item < instance->first[type + 1]; item++)
		{
			item_shapes_find(&exact.items[item], instance, type);
			exact.volume[item] = sides_volume(instance_size(instance, type), spec->dims) /
								 sides_volume(spec->capacity, spec->dims);
			for (int32_t other = 0; other < item && instance_group(instance, type) != 0; other++)
				if (instance->groups[exact.items[other].type] == instance->groups[type])
					exact.apart[item] |= 1U << other;
		}
	return exact;
}

/* Quick tests: too much volume or weight, two of a group, or a subset that is known not to fit. */
static bool
cannot_fit(const Exact *exact, ItemSet set)
{
	const Instance *instance = exact->search->instance;
	double volume = 0;
	Tick weight = 0;

	for (ItemSet rest = set; rest != 0; rest &= rest - 1)
	{
		int item = __builtin_ctz(rest);

		if (exact->verdicts[set ^ 1U << item] == VERDICT_NEVER)
			return true;
		if ((exact->apart[item] & set) != 0)
			return true;
		volume += exact->volume[item];
		weight += instance_weight(instance, exact->items[item].type);
	}
	return volume > 1 + 1e-9 || weight > instance->spec.max_weight;
}

/*
 * Adds to the set the first item of this item's type that it lacks. Sets that differ
 * only in which equal boxes they hold thus share one entry in the table.
 */
static ItemSet
with_first_of_type(const Exact *exact, ItemSet set, int item)
{
	int first = exact->search->instance->first[exact->items[item].type];

	return set | 1U << (first + __builtin_ctz(~(set >> first)));
}

static Verdict
verdict_of(Exact *exact, ItemSet set)
{
	Search *search = exact->search;

	if (exact->verdicts[set] == 0)
		exact->verdicts[set] = cannot_fit(exact, set)
								   ? VERDICT_NEVER
								   : one_bin_decide(&search->instance->spec, exact->items, set,
													exact->nodes, NULL, &search->budget);
	return exact->verdicts[set];
}

/*
 * Gives bins to this item and those after it, and says whether that succeeded. A set
 * whose verdict is unknown is filled further all the same: with more boxes, it may be
 * easy to prove that it cannot fit.
 */
static bool
assign(Exact *exact, int item)
{
	Search *search = exact->search;
	int open = exact->bin_count;
	bool same_type;

	if (item == search->instance->items)
	{
		bool all_fit = true;

		for (int bin = 0; bin < open; bin++)
			all_fit &= exact->verdicts[exact->bins[bin]] == VERDICT_FITS;
		exact->complete &= all_fit;
		return all_fit;
	}
	same_type = item > 0 && exact->items[item - 1].type == exact->items[item].type;
	for (int bin = same_type ? exact->bin_of[item - 1] : 0;
		 bin <= open && bin < search->best.cost - 1; bin++)
	{
		ItemSet before = bin < open ? exact->bins[bin] : 0;

		if (!budget_spend(&search->budget, ASSIGN_WORK) || --exact->nodes_left < 0)
		{
			exact->complete = false;
			return false;
		}
		exact->bins[bin] = with_first_of_type(exact, before, item);
		exact->bin_of[item] = bin;
		exact->bin_count = bin < open ? open : open + 1;
		if (verdict_of(exact, exact->bins[bin]) != VERDICT_NEVER && assign(exact, item + 1))
			return true;
		exact->bins[bin] = before;
	}
	return false;
}

/* The table holds no places, so each bin is solved once more to get them. */
static void
write_layout(const Exact *exact)
{
	Search *search = exact->search;
	ItemSet sets[MAX_EXACT_ITEMS] = {0};

	for (int item = 0; item < search->instance->items; item++)
	{
		sets[exact->bin_of[item]] |= 1U << item;
		search->best.bin[item] = exact->bin_of[item];
	}
	for (int bin = 0; bin < exact->bin_count; bin++)
		if (one_bin_decide(&search->instance->spec, exact->items, sets[bin], exact->nodes,
						   &search->best, &search->budget) != VERDICT_FITS)
			host_fail(FAIL_INTERNAL, "Boxes that fitted a bin no longer do.");
	search->best.cost = exact->bin_count;
	search->algorithm = "branch_and_bound";
}

void
exact_run(Exact *exact)
{
	Search *search = exact->search;
	int32_t sets = 1 << search->instance->items;

	exact->bin_count = 0;
	exact->nodes_left = 8 * exact->nodes;
	exact->complete = true;
	if (assign(exact, 0))
		write_layout(exact);
	else if (exact->complete)
		search->lower_bound = search->best.cost;
	else
	{
		exact->nodes *= 3;
		for (int32_t set = 0; set < sets; set++)
			exact->verdicts[set] =
				exact->verdicts[set] == VERDICT_UNKNOWN ? 0 : exact->verdicts[set];
		budget_spend(&search->budget, sets / 8);
	}
}
