/*
 * conflict_bound.c
 *	  Lower bounds from boxes that cannot be put side by side.
 *
 * Two boxes conflict if together they are too long for every bounded axis,
 * however they are turned, or too heavy. Boxes that all conflict with each other
 * need a bin each, or stretches of a strip that do not meet. Only the largest
 * types are looked at: a bound for some of the boxes holds for all.
 */
#include "packing/offline/bounds/box_bounds.h"

#include <string.h>

#define MAX_TYPES 256
#define SET_WORDS (MAX_TYPES / 64)

typedef struct TypeSet
{
	uint64_t words[SET_WORDS];
} TypeSet;

typedef struct Conflicts
{
	const Instance *instance;
	int32_t types;
	TypeSet with[MAX_TYPES]; /* a type is in its own set if two of its items conflict */
	Tick worth[MAX_TYPES];	 /* what a type adds to the bound */
} Conflicts;

static bool
set_has(const TypeSet *set, int32_t type)
{
	return set->words[type / 64] >> (type % 64) & 1;
}

static void
set_add(TypeSet *set, int32_t type)
{
	set->words[type / 64] |= UINT64_C(1) << (type % 64);
}

/* The largest type in the set, or -1. */
static int32_t
set_first(const TypeSet *set)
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
	Tick least[MAX_TYPES][MAX_BOX_DIMS];

	memset(conflicts->with, 0, sizeof(TypeSet) * (size_t) conflicts->types);
	for (int32_t type = 0; type < conflicts->types; type++)
	{
		Tick each;
		Tick copies;

		box_least_extent(spec, instance_size(instance, type), least[type]);
		for (int32_t other = 0; other <= type; other++)
			if (in_conflict(instance, least, type, other))
			{
				set_add(&conflicts->with[type], other);
				set_add(&conflicts->with[other], type);
			}
		each = spec->problem->strip ? least[type][spec->dims - 1] : 1;
		copies = set_has(&conflicts->with[type], type) ? instance_count(instance, type) : 1;
		if (__builtin_mul_overflow(each, copies, &conflicts->worth[type]) ||
			conflicts->worth[type] > MAX_STRIP_LENGTH)
			conflicts->worth[type] = MAX_STRIP_LENGTH;
	}
}

/* Starts from the seed, adds the largest type that conflicts with all so far, and so on. */
static Tick
grow_clique(const Conflicts *conflicts, int32_t seed, TypeSet *clique)
{
	TypeSet open = conflicts->with[seed];
	Tick worth = 0;

	*clique = (TypeSet){{0}};
	for (int32_t type = seed; type >= 0 && worth < MAX_STRIP_LENGTH; type = set_first(&open))
	{
		set_add(clique, type);
		worth += conflicts->worth[type];
		for (int word = 0; word < SET_WORDS; word++)
			open.words[word] &= conflicts->with[type].words[word] & ~clique->words[word];
	}
	return worth < MAX_STRIP_LENGTH ? worth : MAX_STRIP_LENGTH;
}

/*
 * The bins needed beyond those of the clique, after Martello and Toth's L2. Such
 * a bin takes no more volume than it has left, nor than there is of boxes that
 * go with its owner. Small boxes go with all, so each prefix of the types is tried.
 */
static Tick
bins_beyond_clique(const Conflicts *conflicts, const TypeSet *clique)
{
	const Instance *instance = conflicts->instance;
	double volumes[MAX_TYPES];
	double room[MAX_TYPES];
	int32_t owners[MAX_TYPES];
	int32_t owner_count = 0;
	double surplus = 0;
	double highest = 0;

	for (int32_t type = 0; type < conflicts->types; type++)
	{
		volumes[type] = spec_volume(&instance->spec, instance_size(instance, type));
		room[type] = (1 - volumes[type]) * (double) conflicts->worth[type];
		if (set_has(clique, type))
			owners[owner_count++] = type;
	}
	for (int32_t type = 0; type < conflicts->types; type++)
	{
		Tick owning = set_has(clique, type) ? conflicts->worth[type] : 0;
		double volume = volumes[type] * (double) (instance_count(instance, type) - owning);

		surplus += volume;
		for (int32_t index = 0; index < owner_count && volume > 0; index++)
		{
			int32_t owner = owners[index];
			double taken = volume < room[owner] ? volume : room[owner];

			if (set_has(&conflicts->with[type], owner))
				continue;
			room[owner] -= taken;
			surplus -= taken;
		}
		highest = surplus > highest ? surplus : highest;
	}

	/* Under 2^17 operations, on numbers below 2^9 times the items, each off by 2^-53 of that. */
	return (Tick) ceil(fmax(0, highest - instance->items * 0x1p-26));
}

Tick
box_conflict_bound(const Instance *instance)
{
	Conflicts conflicts;
	TypeSet best = {{0}};
	Tick bound = 0;

	conflicts.instance = instance;
	conflicts.types = instance->item_types < MAX_TYPES ? instance->item_types : MAX_TYPES;
	find_conflicts(&conflicts);
	for (int32_t seed = 0; seed < conflicts.types; seed++)
	{
		TypeSet clique;
		Tick worth = set_has(&best, seed) ? 0 : grow_clique(&conflicts, seed, &clique);

		if (worth > bound)
		{
			bound = worth;
			best = clique;
		}
	}
	if (instance->spec.problem->strip || bound == instance->items)
		return bound;
	return bound + bins_beyond_clique(&conflicts, &best);
}
