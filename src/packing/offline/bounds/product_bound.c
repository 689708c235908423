/*
 * product_bound.c
 *	  Lower bounds for boxes from a dual-feasible function on each axis.
 *
 * Each choice of one function for each axis gives a bound: the sum over the boxes
 * of the product of their sides' values (see dual_feasible.h). A box that may be
 * turned counts in the turn with the least product.
 *
 * There are too many choices to try. So a hill climb changes the function of one
 * axis at a time, from several starts, on a sample of the boxes and in single
 * precision. Only the choice that it ends with is summed over all boxes, with a
 * margin for rounding, so an error in the search cannot make the bound false.
 */
#include "packing/offline/bounds/box_bounds.h"

#include "packing/offline/bounds/dual_feasible.h"

/*
 * The boxes in the sample, the functions for each axis, and the work for all climbs.
 * Each trades time for a better choice. Round figures.
 */
#define MAX_SAMPLE 384
#define MAX_FUNCTIONS 96
#define LANES 4 /* functions are rated this many at a time, which compilers vectorise */
#define SEARCH_WORK 2500000

typedef struct ProductSearch
{
	const Instance *instance;
	int axes; /* the bounded ones */
	int turns;
	int32_t boxes;	/* in the sample */
	int functions;	/* for each axis; a multiple of LANES */
	Tick *extents;	/* [box][turn][axis] */
	float *factors; /* [box][turn]: the items that it stands for, times its length in a strip */
	float *values;	/* [axis][box][turn][function], as fractions */
	Dff *dffs;		/* [axis][function] */
	int64_t work_left;
} ProductSearch;

/* The sum of the boxes' products, each in the turn where it is least. */
static Tick
bound_of_product(const Instance *instance, int axes, const Dff *dffs)
{
	const Spec *spec = &instance->spec;
	int turns = spec_turns(spec);
	double sum = 0;

	for (int32_t item_type = 0; item_type < instance->item_types; item_type++)
	{
		double least = HUGE_VAL;

		for (int turn = 0; turn < turns && least > 0; turn++)
		{
			Tick extent[MAX_BOX_DIMS];
			double product;

			if (!spec_turn_fits(spec, instance_size(instance, item_type), turn, extent))
				continue;
			product = axes < spec->dims ? (double) extent[axes] : 1;
			for (int axis = 0; axis < axes; axis++)
				product *= (double) dff_value(&dffs[axis], extent[axis]);
			least = product < least ? product : least;
		}
		sum += least * instance_count(instance, item_type);
		host_poll_every(item_type);
	}
	for (int axis = 0; axis < axes; axis++)
		sum /= (double) dffs[axis].scale;
	return bound_from_sum(sum, instance->item_types);
}

static Tick
volume_bound(const Instance *instance, int axes)
{
	double sum = 0;

	for (int32_t item_type = 0; item_type < instance->item_types; item_type++)
	{
		const Tick *size = instance_size(instance, item_type);
		double volume = instance_count(instance, item_type);

		for (int axis = 0; axis < instance->spec.dims; axis++)
			volume *= (double) size[axis];
		sum += volume;
		host_poll_every(item_type);
	}
	for (int axis = 0; axis < axes; axis++)
		sum /= (double) instance->spec.capacity[axis];
	return bound_from_sum(sum, instance->item_types);
}

/*
 * Adds a box that stands for this many items. A turn that does not fit gets a
 * fitting one's sides.
 */
static void
add_to_sample(ProductSearch *search, int32_t item_type, double items)
{
	const Spec *spec = &search->instance->spec;
	const Tick *size = instance_size(search->instance, item_type);

	for (int turn = 0; turn < search->turns; turn++)
	{
		size_t row = (size_t) search->boxes * search->turns + turn;
		Tick *extent = search->extents + row * spec->dims;

		if (!spec_turn_fits(spec, size, turn, extent))
			spec_turn(spec, size, spec_fitting_turn(spec, size), extent);
		search->factors[row] =
			(float) (items * (spec->problem->strip ? (double) extent[search->axes] : 1));
	}
	search->boxes++;
}

/*
 * Takes all item types if they are few. Otherwise it cuts the total volume into
 * equal steps and takes the item type at each, to stand for that step's volume. So
 * small boxes, which matter little, are seldom drawn.
 */
static void
draw_sample(ProductSearch *search)
{
	const Instance *instance = search->instance;
	double step = 0;
	double due = 0;

	if (instance->item_types <= MAX_SAMPLE)
	{
		for (int32_t item_type = 0; item_type < instance->item_types; item_type++)
			add_to_sample(search, item_type, instance_count(instance, item_type));
		return;
	}
	for (int pass = 0; pass < 2; pass++)
		for (int32_t item_type = 0; item_type < instance->item_types && search->boxes < MAX_SAMPLE;
			 item_type++)
		{
			double volume = 1;

			for (int axis = 0; axis < instance->spec.dims; axis++)
				volume *= (double) instance_size(instance, item_type)[axis] /
						  (double) instance->spec.capacity[axis];
			if (pass == 0)
				step += volume * instance_count(instance, item_type) / MAX_SAMPLE;
			else if ((due += volume * instance_count(instance, item_type)) > step / 2)
			{
				double steps = floor(due / step + 0.5);

				add_to_sample(search, item_type, fmin(steps * step / volume, 1e12));
				due -= steps * step;
			}
			host_poll_every(item_type);
		}
}

/* A function that gives this size a high value: one that rounds it up, or uses it as the unit. */
static Dff
function_for_size(Tick capacity, Tick size, bool alternative)
{
	if (2 * size <= capacity)
		return dff_multiples(capacity, size > 0 ? size : 1);
	return alternative ? dff_multiples(capacity, capacity - size + 1)
					   : dff_threshold(capacity, capacity - size + 1);
}

static bool
is_listed(const Dff *dffs, int count, const Dff *dff)
{
	for (int index = 0; index < count; index++)
		if (dffs[index].kind == dff->kind && dffs[index].parameter == dff->parameter)
			return true;
	return false;
}

/* The identity and some step functions; then functions made for the sample's sizes. */
static void
choose_functions(const ProductSearch *search, int axis, Dff *dffs)
{
	const Spec *spec = &search->instance->spec;
	Tick capacity = spec->capacity[axis];
	int32_t rows = search->boxes * search->turns;
	int count = 1;

	dffs[0] = dff_identity(capacity);
	for (; count < 3 + search->functions / 16; count++)
		dffs[count] = dff_steps(capacity, count);
	for (int32_t index = 0; index < 2 * rows && count < search->functions; index++)
	{
		/* A prime stride spreads the choice over large and small boxes. */
		size_t row = (size_t) index * 2311 % (size_t) rows;

		dffs[count] =
			function_for_size(capacity, search->extents[row * spec->dims + axis], index >= rows);
		count += !is_listed(dffs, count, &dffs[count]);
	}
	for (; count < search->functions; count++)
		dffs[count] = dff_steps(capacity, count);
}

static float *
values_of_axis(const ProductSearch *search, int axis)
{
	return search->values + (size_t) axis * search->boxes * search->turns * search->functions;
}

/* Computes the value of each function for each sampled box's side on this axis. */
static void
tabulate_axis(const ProductSearch *search, int axis)
{
	Dff *dffs = search->dffs + (size_t) axis * search->functions;
	size_t rows = (size_t) search->boxes * search->turns;
	int dims = search->instance->spec.dims;

	choose_functions(search, axis, dffs);
	for (int function = 0; function < search->functions; function++)
	{
		float *values = values_of_axis(search, axis) + function;
		float unit = 1 / (float) dffs[function].scale;

		for (size_t row = 0; row < rows; row++)
			values[row * search->functions] =
				unit * (float) dff_value(&dffs[function], search->extents[row * dims + axis]);
	}
}

/* Adds a box's product under each function of one axis, in the turn where it is least. */
static void
rate_box(const ProductSearch *search, const float *restrict values, const float *restrict others,
		 float *restrict sums)
{
	for (int first = 0; first < search->functions; first += LANES)
	{
		float least[LANES];

		for (int lane = 0; lane < LANES; lane++)
			least[lane] = others[0] * values[first + lane];
		for (int turn = 1; turn < search->turns; turn++)
			for (int lane = 0; lane < LANES; lane++)
			{
				float product = others[turn] * values[turn * search->functions + first + lane];

				least[lane] = product < least[lane] ? product : least[lane];
			}
		for (int lane = 0; lane < LANES; lane++)
			sums[first + lane] += least[lane];
	}
}

/* Gives one axis the function that is best beside the others, and returns the sum then. */
static float
improve_axis(ProductSearch *search, int *choice, int axis)
{
	float sums[MAX_FUNCTIONS] = {0};

	for (int32_t box = 0; box < search->boxes; box++)
	{
		size_t row = (size_t) box * search->turns;
		float others[MAX_TURNS] = {0};
		bool vanishes = false;

		for (int turn = 0; turn < search->turns && !vanishes; turn++)
		{
			size_t at = (row + turn) * search->functions;

			others[turn] = search->factors[row + turn];
			for (int other = 0; other < search->axes; other++)
				if (other != axis)
					others[turn] *= values_of_axis(search, other)[at + choice[other]];
			vanishes = others[turn] == 0;
		}
		if (!vanishes)
			rate_box(search, values_of_axis(search, axis) + row * search->functions, others, sums);
	}
	for (int function = 0; function < search->functions; function++)
		if (sums[function] > sums[choice[axis]])
			choice[axis] = function;
	search->work_left -= (int64_t) search->boxes * search->turns * (search->functions + 16);
	return sums[choice[axis]];
}

/* Changes one axis after another until none gains. */
static float
climb(ProductSearch *search, int *choice, int axis)
{
	float sum = -1;

	for (int settled = 0; settled < search->axes; axis = (axis + 1) % search->axes)
	{
		float before = sum;

		sum = improve_axis(search, choice, axis);
		settled = sum > before * 1.0001F + 1e-30F ? 1 : settled + 1;
	}
	return sum;
}

/* Climbs from four starts with the same function on every axis, and then from random ones. */
static void
find_best_product(ProductSearch *search, Dff *best)
{
	int starts = search->axes == 1 ? 1 : 1 + search->boxes / 6 + search->boxes * search->boxes / 64;
	Random random = {0};
	float highest = -1;

	for (int start = 0; start < starts && search->work_left > 0; start++)
	{
		int choice[MAX_BOX_DIMS] = {0};
		float sum;

		/* Function 0 is the identity, and k has k steps. So: 2 steps, 3, none, then 1. */
		for (int axis = 0; axis < search->axes; axis++)
			choice[axis] =
				start < 4 ? (start + 2) % 4 : (int) random_below(&random, search->functions);
		sum = climb(search, choice, start % search->axes);
		if (sum <= highest)
			continue;
		highest = sum;
		for (int axis = 0; axis < search->axes; axis++)
			best[axis] = search->dffs[axis * search->functions + choice[axis]];
	}
}

static Tick
searched_bound(const Instance *instance, int axes)
{
	ProductSearch search = {instance, axes, spec_turns(&instance->spec), .work_left = SEARCH_WORK};
	size_t rows = (size_t) (instance->item_types < MAX_SAMPLE ? instance->item_types : MAX_SAMPLE);
	int most = search.turns == MAX_TURNS ? MAX_FUNCTIONS / 4 : MAX_FUNCTIONS / search.turns;
	Dff best[MAX_BOX_DIMS] = {0};

	search.functions = (int) (rows * 3 / 2 / LANES) * LANES;
	search.functions = search.functions > most ? most : search.functions;
	search.functions = search.functions < LANES ? LANES : search.functions;
	rows *= (size_t) search.turns;
	search.extents = NEW_ARRAY(Tick, rows * instance->spec.dims);
	search.factors = NEW_ARRAY(float, rows);
	search.values = NEW_ARRAY(float, (size_t) axes *search.functions *rows);
	search.dffs = NEW_ARRAY(Dff, axes * search.functions);

	draw_sample(&search);
	for (int axis = 0; axis < axes; axis++)
		tabulate_axis(&search, axis);
	find_best_product(&search, best);

	host_free(search.extents);
	host_free(search.factors);
	host_free(search.values);
	host_free(search.dffs);
	return bound_of_product(instance, axes, best);
}

/*
 * Whether the search could raise the bound. No function gives more than 1/k to a
 * side that fits k times, and for a few small boxes that rules it out much faster.
 */
static bool
may_exceed(const Instance *instance, int axes, Tick bound)
{
	const Spec *spec = &instance->spec;
	double sum = 0;

	for (int32_t item_type = 0; item_type < instance->item_types && sum <= (double) bound;
		 item_type++)
	{
		const Tick *size = instance_size(instance, item_type);
		Tick extent[MAX_BOX_DIMS];
		double most = instance_count(instance, item_type);

		spec_turn(spec, size, spec_fitting_turn(spec, size), extent);
		for (int axis = 0; axis < axes; axis++)
		{
			Tick times = spec->capacity[axis] / tick_max(extent[axis], 1);

			most /= (double) times;
		}
		sum += axes < spec->dims ? most * (double) extent[axes] : most;
	}
	return sum > (double) bound;
}

Tick
box_product_bound(const Instance *instance, Tick known)
{
	int axes = instance->spec.dims - (instance->spec.problem->strip ? 1 : 0);
	Tick volume = volume_bound(instance, axes);
	Tick bound = tick_max(known, volume);

	if (instance->items == 1 || volume == 0 ||
		(instance->item_types <= MAX_SAMPLE && !may_exceed(instance, axes, bound)))
		return bound;
	return tick_max(bound, searched_bound(instance, axes));
}
