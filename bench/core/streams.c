/*
 * streams.c
 *	  Seeded traces for each problem, with and without each constraint.
 *
 * Every stream grows to its peak, churns there, shrinks to half and grows
 * again, so it has phases of arrivals, of departures and of both. Departures
 * are drawn at random. Small sides are more common than large ones.
 */
#include "streams.h"

#include <math.h>

#include "csv.h"
#include "packing/util/work.h"

#define MAX_WEIGHT 1000000
#define PADDING (3 * TICKS_IN_A_UNIT / 2)
#define ITEMS_IN_A_GROUP 8
#define PIN_ODDS 10

typedef struct Shape
{
	const char *name;
	const char *problem;
	const char *capacity;
	bool rotate;
	int longest_side;
	int32_t peak; /* items */
} Shape;

static const Shape shapes[STREAM_SHAPES] = {
	{"vector1", "vector", "1000", false, 600, 1000},
	{"vector2", "vector", "1000,1000", false, 400, 1500},
	{"vector5", "vector", "100,100,100,100,100", false, 30, 1500},
	{"bin2", "bin", "200,200", false, 90, 1500},
	{"bin3", "bin", "120,80,100", true, 70, 1000},
	{"strip2", "strip", "200", false, 60, 800},
	{"strip2r", "strip", "200", true, 60, 800},
	{"strip3", "strip", "100,100", false, 50, 500},
	{"cube_bin3", "cube_bin", "100,100,100", false, 60, 1000},
	{"cube_strip3", "cube_strip", "100,100", false, 45, 500},
};

/* The number of items that each stage heads for, in halves of the peak. Each takes as long. */
static const int stage_levels[] = {2, 2, 2, 1, 1, 2, 2};

const char *
stream_shape_name(int shape)
{
	return shapes[shape].name;
}

const char *
stream_variant_name(Variant variant)
{
	static const char *const names[STREAM_VARIANTS] = {"frugal",  "textbook", "pins",	 "apart",
													   "weights", "padding",  "max_bins"};

	return names[variant];
}

static bool
has_variant(const Problem *problem, Variant variant)
{
	if (variant == VARIANT_APART || variant == VARIANT_MAX_BINS)
		return !problem->strip;
	if (variant == VARIANT_WEIGHTS)
		return problem->geometric && !problem->strip;
	return variant != VARIANT_PADDING || problem->geometric;
}

static void
draw_item(const Shape *shape, Variant variant, Random *random, Trace *trace)
{
	const Spec *spec = &trace->spec;
	PackItem *item = items_append(&trace->items);

	for (int axis = 0; axis < spec->dims; axis++)
	{
		double share = random_fraction(random);
		Tick side = 1 + (Tick) (share * (0.3 + 0.7 * share) * shape->longest_side);

		item->extent[axis] = side * TICKS_IN_A_UNIT + spec->padding;
		if (spec->problem->cubes)
			item->extent[axis] = item->extent[0];
	}
	if (variant == VARIANT_PINS)
		item->pinned = random_below(random, PIN_ODDS) == 0;
	if (variant == VARIANT_APART)
		item->group = 1 + (int32_t) random_below(random, shape->peak / ITEMS_IN_A_GROUP);

	/* Densities differ fourfold, and weight runs out about as soon as volume does. */
	if (variant == VARIANT_WEIGHTS)
		item->weight = (Tick) (fmin(1, spec_volume(spec, item->extent) *
										   (random_below(random, 3) == 0 ? 2 : 0.5)) *
							   MAX_WEIGHT);
}

/* Bins for the mean volume at the peak and 2% more, so that room often runs short. */
static int32_t
scarce_bins(const Shape *shape, const Trace *trace)
{
	double volume = 0;

	for (int32_t at = 0; at < trace->items.count; at++)
		volume += spec_volume(&trace->spec, items_at(&trace->items, at)->extent);
	return (int32_t) ceil(1.02 * volume / trace->items.count * shape->peak);
}

static Spec
stream_spec(const Shape *shape, Variant variant)
{
	Spec spec = read_spec(shape->problem, shape->capacity, shape->rotate);

	spec.effort = EFFORT_BALANCED;
	if (variant == VARIANT_TEXTBOOK)
	{
		spec.strategy = STRATEGY_TEXTBOOK;
		spec.epsilon = 0.2;
		spec.effort = EFFORT_FAST; /* it packs offline at every phase end */
	}
	if (variant == VARIANT_WEIGHTS)
		spec.max_weight = MAX_WEIGHT;
	spec.padding = variant == VARIANT_PADDING ? PADDING : 0;
	for (int axis = 0; axis < spec.dims - (spec.problem->strip ? 1 : 0); axis++)
		spec.capacity[axis] += spec.padding;
	return spec;
}

bool
stream_generate(int number, Variant variant, Trace *trace)
{
	const Shape *shape = &shapes[number];
	Random random = {(uint64_t) number};
	Indexes present = {0};

	*trace = (Trace){.spec = stream_spec(shape, variant), .least_bound = 1};
	if (!has_variant(trace->spec.problem, variant))
		return false;
	items_init(&trace->items, &trace->spec);
	for (size_t stage = 0; stage < sizeof(stage_levels) / sizeof(stage_levels[0]); stage++)
		for (int32_t event = 0; event < 3 * shape->peak / 2; event++)
		{
			bool below = present.count < stage_levels[stage] * shape->peak / 2;

			if (present.count == 0 || random_below(&random, 8) < (below ? 7 : 1))
			{
				indexes_append(&present, trace->items.count);
				indexes_append(&trace->events, trace->items.count);
				draw_item(shape, variant, &random, trace);
			}
			else
			{
				int64_t at = random_below(&random, present.count);

				indexes_append(&trace->events, present.at[at]);
				present.at[at] = present.at[--present.count];
			}
		}
	if (variant == VARIANT_MAX_BINS)
		trace->spec.max_bins = scarce_bins(shape, trace);
	return true;
}
