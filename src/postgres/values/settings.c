/*
 * settings.c
 *	  Checks a spec's options against each other, and chooses the size of a tick.
 */
#include "postgres/values/settings.h"

#include <math.h>

#include "catalog/pg_type.h"
#include "utils/builtins.h"

#include "packing/problems/problems.h"

/* A capacity gets 10^12 ticks or more, unless that gives a longer side more than 10^15. */
#define CAPACITY_DIGITS 12
#define MAX_SIDE_TICKS INT64_C(1000000000000000)
#define MAX_MAGNITUDE 30
#define MAX_EPSILON 0.5

/* A smaller epsilon is taken as this one, so that 1/epsilon times any volume stays finite. */
#define MIN_EPSILON 1e-9

static Decimal
decimal_of_option(Numeric number)
{
	return decimal_of(NumericGetDatum(number), NUMERICOID);
}

static const char *
option_text(Numeric number)
{
	return number_text(NumericGetDatum(number), NUMERICOID);
}

static int
compare_options(Numeric left, Numeric right)
{
	return DatumGetInt32(
		DirectFunctionCall2(numeric_cmp, NumericGetDatum(left), NumericGetDatum(right)));
}

/* The position of a word in a list that ends with NULL. */
static int
choose(const char *option, const char *word, const char *const *words)
{
	StringInfoData hint;

	for (int i = 0; words[i]; i++)
		if (strcmp(words[i], word) == 0)
			return i;

	initStringInfo(&hint);
	for (int i = 0; words[i]; i++)
		appendStringInfo(&hint, "%s\"%s\"",
						 i == 0			? "Use "
						 : words[i + 1] ? ", "
										: " or ",
						 words[i]);
	spec_error(psprintf("The %s \"%s\" is unknown.", option, word), psprintf("%s.", hint.data));
}

static const Problem *
choose_problem(const char *word)
{
	int count = 0;
	const char **names;

	if (word == NULL)
		spec_error("It names no problem.", "Make a spec with robustpack.spec().");
	while (problems[count])
		count++;
	names = NEW_ZEROED(const char *, count + 1);
	for (int i = 0; i < count; i++)
		names[i] = problems[i]->name;
	return problems[choose("problem", word, names)];
}

static const Scheme *
choose_scheme(const Spec *spec, const char *word)
{
	const char *hint = "The view robustpack.algorithms lists the offline algorithms.";

	if (strcmp(word, "auto") == 0)
		return NULL;
	for (const Scheme *const *scheme = spec->problem->schemes; *scheme; scheme++)
		if (strcmp((*scheme)->name, word) == 0)
		{
			const char *reason = (*scheme)->unsuited ? (*scheme)->unsuited(spec) : NULL;

			if (reason)
				spec_error(reason, hint);
			return *scheme;
		}
	spec_error(
		psprintf("The problem \"%s\" has no offline algorithm \"%s\".", spec->problem->name, word),
		hint);
}

static void
check_limit(const char *option, Numeric limit)
{
	Decimal decimal = decimal_of_option(limit);

	if (!decimal.finite || decimal.negative || decimal.digits == 0)
		spec_error(psprintf("\"%s\" is %s, but must be finite and above zero.", option,
							option_text(limit)),
				   NULL);
	if (abs(decimal_magnitude(&decimal)) > MAX_MAGNITUDE)
		ereport(ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
				errmsg("\"%s\" of a packing spec is out of range", option),
				errdetail("It is %s, but must be at least 1e-%d and below 1e%d.",
						  option_text(limit), MAX_MAGNITUDE, MAX_MAGNITUDE + 1),
				errhint("Use another unit."));
}

/* The scale for limits that must share one. Stored state depends on this choice. */
static int
choose_scale(Numeric least, Numeric greatest)
{
	Decimal low = decimal_of_option(least);
	Decimal high = decimal_of_option(greatest);
	int scale = Max(CAPACITY_DIGITS - decimal_magnitude(&low), 0);
	bool exact;

	while (ticks_rounded_up(&high, scale) > MAX_SIDE_TICKS)
		scale--;
	if (ticks_rounded_down(&low, scale, &exact) == 0)
		ereport(ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
				errmsg("sides of a bin differ too much"),
				errdetail("They run from %s to %s.", option_text(least), option_text(greatest)));
	return scale;
}

static void
derive_padding(Settings *settings, Numeric longest_side)
{
	Numeric padding = settings->options.padding;
	Decimal decimal = decimal_of_option(padding);

	if (!decimal.finite || decimal.negative || compare_options(padding, longest_side) > 0)
		spec_error(psprintf("\"padding\" is %s, but must lie between zero and the longest side.",
							option_text(padding)),
				   NULL);
	if (decimal.digits > 0 && !settings->spec.problem->geometric)
		spec_error("Vectors have no position, so \"padding\" has no meaning for them.", NULL);
	settings->padding = ticks_rounded_up(&decimal, settings->scale[0]);
}

static void
derive_capacity(Settings *settings)
{
	const Options *options = &settings->options;
	Spec *spec = &settings->spec;
	Numeric least = options->capacity[0];
	Numeric greatest = options->capacity[0];

	for (int axis = 0; axis < options->sides; axis++)
	{
		Numeric side = options->capacity[axis];

		check_limit("capacity", side);
		least = compare_options(side, least) < 0 ? side : least;
		greatest = compare_options(side, greatest) > 0 ? side : greatest;
	}
	if (spec->problem->cubes && least != greatest)
		spec_error(psprintf("The sides of a \"%s\" must be equal.", spec->problem->name),
				   "Use \"bin\" or \"strip\" for other shapes.");

	for (int axis = 0; axis < spec->dims; axis++)
		settings->scale[axis] = spec->problem->geometric ? choose_scale(least, greatest)
														 : choose_scale(options->capacity[axis],
																		options->capacity[axis]);
	derive_padding(settings, greatest);

	for (int axis = 0; axis < options->sides; axis++)
	{
		Decimal side = decimal_of_option(options->capacity[axis]);
		bool exact;

		spec->capacity[axis] =
			ticks_rounded_down(&side, settings->scale[axis], &exact) + settings->padding;
		settings->fine_capacities |= (uint64) !exact << axis;
	}
	if (spec->problem->strip)
		spec->capacity[spec->dims - 1] = MAX_STRIP_LENGTH;
}

static void
derive_rotation(Spec *spec, const Options *options)
{
	spec->rotate = options->rotate;
	spec->upright = options->upright;
	if (spec->rotate && (!spec->problem->rotatable || spec->dims < 2 || spec->dims > 3))
		spec_error("\"rotate\" is for a \"bin\" or \"strip\" in 2 or 3 dimensions.", NULL);
	if (spec->upright && (!spec->rotate || spec->dims != 3))
		spec_error("\"upright\" is for boxes in 3 dimensions, together with \"rotate\".", NULL);
}

static void
derive_max_weight(Settings *settings)
{
	Numeric limit = settings->options.max_weight;
	const Problem *problem = settings->spec.problem;
	Decimal decimal;
	bool exact;

	if (!problem->geometric)
		spec_error("\"max_weight\" is for bins of boxes or cubes.",
				   "Make the weight one more dimension of the vector.");
	if (problem->strip)
		spec_error("A strip is a single bin, so \"max_weight\" has no meaning for it.", NULL);
	check_limit("max_weight", limit);
	decimal = decimal_of_option(limit);
	settings->weight_scale = choose_scale(limit, limit);
	settings->spec.max_weight = ticks_rounded_down(&decimal, settings->weight_scale, &exact);
}

static void
derive_max_bins(Spec *spec, Numeric limit)
{
	Decimal decimal = decimal_of_option(limit);
	bool whole;
	Tick bins = ticks_rounded_down(&decimal, 0, &whole);

	if (spec->problem->strip)
		spec_error("A strip is a single bin, so \"max_bins\" has no meaning for it.", NULL);
	if (decimal.negative || !whole || bins < 1 || bins > PG_INT32_MAX)
		spec_error(
			psprintf("\"max_bins\" is %s, but must be an integer above zero.", option_text(limit)),
			NULL);
	spec->max_bins = (int32) Min(bins, MAX_ITEMS);
}

static double
derive_epsilon(Numeric number)
{
	double epsilon =
		DatumGetFloat8(DirectFunctionCall1(numeric_float8_no_overflow, NumericGetDatum(number)));

	if (!(epsilon > 0 && epsilon <= MAX_EPSILON))
		spec_error(psprintf("\"epsilon\" is %s, but must be above 0 and at most %g.",
							option_text(number), MAX_EPSILON),
				   NULL);
	return Max(epsilon, MIN_EPSILON);
}

void
settings_derive(Settings *settings)
{
	static const char *const strategies[] = {
		[STRATEGY_FRUGAL] = "frugal", [STRATEGY_TEXTBOOK] = "textbook", NULL};
	static const char *const efforts[] = {
		[EFFORT_FAST] = "fast", [EFFORT_BALANCED] = "balanced", [EFFORT_BEST] = "best", NULL};
	const Options *options = &settings->options;
	const Problem *problem = choose_problem(options->problem);
	Spec *spec = &settings->spec;

	*spec = (Spec){
		.problem = problem,
		.dims = options->sides + (problem->strip ? 1 : 0),
		.epsilon = derive_epsilon(options->epsilon),
		.strategy = (Strategy) choose("strategy", options->strategy, strategies),
		.effort = (Effort) choose("effort", options->effort, efforts),
		.deferred = options->deferred,
	};
	if (spec->dims < problem->min_dims)
		spec_error("\"capacity\" must have at least one number.", NULL);
	check_dimension_limit(spec->dims, problem->max_dims);

	settings->fine_capacities = 0;
	settings->weight_scale = 0;
	settings->size_numbers = (problem->cubes ? 1 : spec->dims) + (options->max_weight ? 1 : 0);
	derive_capacity(settings);
	derive_rotation(spec, options);
	if (options->max_weight)
		derive_max_weight(settings);
	if (options->max_bins)
		derive_max_bins(spec, options->max_bins);
	spec->scheme = choose_scheme(spec, options->offline);
}

void
settings_from_json(Settings *settings, Jsonb *json)
{
	options_from_json(&settings->options, json);
	settings_derive(settings);
}

Jsonb *
spec_of_datum(NullableDatum spec)
{
	if (spec.isnull)
		spec_error("It is null.", "Make a spec with robustpack.spec().");
	return DatumGetJsonbP(spec.value);
}

/* No padding is needed after a strip's last item. */
static Tick
unpadded_cost(const Settings *settings, Tick cost)
{
	return Max(cost - (settings->spec.problem->strip ? settings->padding : 0), 0);
}

Datum
settings_cost(const Settings *settings, Tick cost)
{
	return ticks_to_numeric(unpadded_cost(settings, cost),
							settings->spec.problem->strip ? settings->scale[0] : 0);
}

double
settings_volume_unit(const Settings *settings)
{
	return settings->spec.problem->strip ? pow(10, settings->scale[0]) : 1;
}

double
settings_cost_real(const Settings *settings, Tick cost)
{
	return (double) unpadded_cost(settings, cost) / settings_volume_unit(settings);
}
