/*
 * conflict_bound.c
 *	  Lower bounds from boxes that cannot be put side by side.
 *
 * Two boxes conflict if together they are too long for every bounded axis, however
 * they are turned, or if they are too heavy. In a clique, which is a set of boxes
 * that all conflict with each other, each needs its own bin or its own stretch of a
 * strip. Cliques are grown greedily, from each item type in turn.
 *
 * Only the largest item types are looked at. A bound for some of the boxes holds
 * for all of them.
 */
#include "packing/offline/bounds/box_bounds.h"

#include <string.h>

/* More item types can make a larger clique, but time grows with their square. A round figure. */
#define MAX_ITEM_TYPES 256
#define SET_WORDS (MAX_ITEM_TYPES / 64)

typedef struct ItemTypeSet
{
	uint64_t words[SET_WORDS];
} ItemTypeSet;

typedef struct Conflicts
{
	const Instance *instance;
	int32_t item_types;
	ItemTypeSet with[MAX_ITEM_TYPES];  /* an item type is in its own set if two copies conflict */
	Tick contribution[MAX_ITEM_TYPES]; /* what an item type adds to a clique's bound */
} Conflicts;

static bool
set_has(const ItemTypeSet *set, int32_t item_type)
{
	return set->words[item_type / 64] >> (item_type % 64) & 1;
}

static void
set_add(ItemTypeSet *set, int32_t item_type)
{
	set->words[item_type / 64] |= UINT64_C(1) << (item_type % 64);
}

/* The largest item type in the set, or -1. */
static int32_t
set_first(const ItemTypeSet *set)
{
	for (int word = 0; word < SET_WORDS; word++)
		if (set->words[word] != 0)
			return word * 64 + __builtin_ctzll(set->words[word]);
	return -1;
}

void
box_least_extent(const Spec *spec, const Tick *size, Tick *least)
{
	memcpy(least, spec->capacity, sizeof(Tick) * (size_t) spec->dims);
	for (int turn = 0; turn < spec_turns(spec); turn++)
	{
		Tick extent[MAX_BOX_DIMS];

		if (spec_turn_fits(spec, size, turn, extent))
			for (int axis = 0; axis < spec->dims; axis++)
				least[axis] = extent[axis] < least[axis] ? extent[axis] : least[axis];
	}
}

static bool
in_conflict(const Instance *instance, Tick (*least)[MAX_BOX_DIMS], int32_t one, int32_t other)
{
	const Spec *spec = &instance->spec;
	int axes = spec->dims - (spec->problem->strip ? 1 : 0);
	bool blocked = true;

	for (int axis = 0; axis < axes; axis++)
		blocked &= least[one][axis] + least[other][axis] > spec->capacity[axis];
	return blocked || (instance->weights != NULL &&
					   instance->weights[one] + instance->weights[other] > spec->max_weight);
}

static void
find_conflicts(Conflicts *conflicts)
{
	const Instance *instance = conflicts->instance;
	const Spec *spec = &instance->spec;
	Tick least[MAX_ITEM_TYPES][MAX_BOX_DIMS];

	memset(conflicts->with, 0, sizeof(ItemTypeSet) * (size_t) conflicts->item_types);
	for (int32_t item_type = 0; item_type < conflicts->item_types; item_type++)
	{
		Tick each;
		Tick copies;

		box_least_extent(spec, instance_size(instance, item_type), least[item_type]);
		for (int32_t other = 0; other <= item_type; other++)
			if (in_conflict(instance, least, item_type, other))
			{
				set_add(&conflicts->with[item_type], other);
				set_add(&conflicts->with[other], item_type);
			}
		each = spec->problem->strip ? least[item_type][spec->dims - 1] : 1;
		copies = set_has(&conflicts->with[item_type], item_type)
					 ? instance_count(instance, item_type)
					 : 1;
		if (__builtin_mul_overflow(each, copies, &conflicts->contribution[item_type]) ||
			conflicts->contribution[item_type] > MAX_STRIP_LENGTH)
			conflicts->contribution[item_type] = MAX_STRIP_LENGTH;
	}
}

/*
 * Starts from the seed, and keeps adding the largest item type that conflicts with
 * all so far. Returns the clique's bound.
 */
static Tick
grow_clique(const Conflicts *conflicts, int32_t seed, ItemTypeSet *clique)
{
	ItemTypeSet candidates = conflicts->with[seed];
	Tick contribution = 0;

	*clique = (ItemTypeSet){{0}};
	for (int32_t item_type = seed; item_type >= 0 && contribution < MAX_STRIP_LENGTH;
		 item_type = set_first(&candidates))
	{
		set_add(clique, item_type);
		contribution += conflicts->contribution[item_type];
		for (int word = 0; word < SET_WORDS; word++)
			candidates.words[word] &= conflicts->with[item_type].words[word] & ~clique->words[word];
	}
	return contribution < MAX_STRIP_LENGTH ? contribution : MAX_STRIP_LENGTH;
}

/*
 * The bins needed besides those of the clique, after Martello and Toth's L2.
 *
 * The other boxes are poured, as volume or as weight, into the bins of the clique's members with
 * which they do not conflict. What is left over needs more bins. Small boxes fit
 * everywhere and would dilute the bound, so it is taken after each item type, from
 * the largest down.
 */
static Tick
bins_beyond_clique(const Conflicts *conflicts, const ItemTypeSet *clique, bool by_weight)
{
	const Instance *instance = conflicts->instance;
	double shares[MAX_ITEM_TYPES];
	double room[MAX_ITEM_TYPES];
	int32_t members[MAX_ITEM_TYPES];
	int32_t member_count = 0;
	double surplus = 0;
	double highest = 0;

	for (int32_t item_type = 0; item_type < conflicts->item_types; item_type++)
	{
		shares[item_type] =
			by_weight ? (double) instance->weights[item_type] / (double) instance->spec.max_weight
					  : spec_volume(&instance->spec, instance_size(instance, item_type));
		room[item_type] = (1 - shares[item_type]) * (double) conflicts->contribution[item_type];
		if (set_has(clique, item_type))
			members[member_count++] = item_type;
	}
	for (int32_t item_type = 0; item_type < conflicts->item_types; item_type++)
	{
		Tick in_clique = set_has(clique, item_type) ? conflicts->contribution[item_type] : 0;
		double volume =
			shares[item_type] * (double) (instance_count(instance, item_type) - in_clique);

		surplus += volume;
		for (int32_t index = 0; index < member_count && volume > 0; index++)
		{
			int32_t member = members[index];
			double taken = volume < room[member] ? volume : room[member];

			if (set_has(&conflicts->with[item_type], member))
				continue;
			room[member] -= taken;
			surplus -= taken;
		}
		highest = surplus > highest ? surplus : highest;
	}

	/*
	 * Allow for rounding: under 2^17 operations, each off by at most 2^-53 of 2^9
	 * times the items.
	 */
	return (Tick) ceil(fmax(0, highest - instance->items * 0x1p-26));
}

Tick
box_conflict_bound(const Instance *instance)
{
	Conflicts conflicts;
	ItemTypeSet best = {{0}};
	Tick bound = 0;

	conflicts.instance = instance;
	conflicts.item_types =
		instance->item_types < MAX_ITEM_TYPES ? instance->item_types : MAX_ITEM_TYPES;
	find_conflicts(&conflicts);
	for (int32_t seed = 0; seed < conflicts.item_types; seed++)
	{
		ItemTypeSet clique;
		Tick contribution = set_has(&best, seed) ? 0 : grow_clique(&conflicts, seed, &clique);

		if (contribution > bound)
		{
			bound = contribution;
			best = clique;
		}
	}
	if (instance->spec.problem->strip || bound == instance->items)
		return bound;
	return bound +
		   tick_max(bins_beyond_clique(&conflicts, &best, false),
					instance->weights != NULL ? bins_beyond_clique(&conflicts, &best, true) : 0);
}
