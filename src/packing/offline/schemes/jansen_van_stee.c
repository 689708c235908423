/*
 * jansen_van_stee.c
 *	  Jansen and van Stee's scheme for the 2-D strip with rotation.
 *
 * A rectangle that is narrow in some turn gets that turn. For those that are wide
 * either way, the LP of fractional.c chooses the turns. Kenyon and Rémila's scheme
 * then packs them all.
 *
 * The paper's LP has a row for each pair of rounded sides, which would be too many.
 * So this uses Dantzig and Wolfe's decomposition: the rectangles form a few
 * families with one row each, and a column is a plan that gives a turn to every
 * rectangle of a family. The LP mixes plans, and round_turns() makes one turn of
 * each mix.
 */
#include <string.h>

#include "packing/offline/rounding/fractional.h"
#include "packing/offline/schemes/kenyon_remila.h"
#include "packing/offline/schemes/schemes.h"

/* More families let the LP mix turns more freely in each round, but add rows. A round figure. */
#define FAMILIES 32

/* A piece that is wide in both turns, with its width class and height in each. */
typedef struct Choice
{
	int32_t piece;
	int16_t width_class[2];
	double height[2];
} Choice;

/* Stands for giving each piece of a family the turn that is cheaper at these dual values. */
typedef struct TurnPlan
{
	const int32_t *values;
	int32_t column;
	struct TurnPlan *next;
} TurnPlan;

typedef struct Family
{
	Choice *choices;
	int32_t count;
	TurnPlan *plans;
} Family;

typedef struct Turning
{
	const Pieces *pieces;
	const WidthClasses *classes;
	double fixed_heights[MAX_WIDTH_CLASSES]; /* of the pieces with only one turn */
	Family families[FAMILIES];
	int32_t family_count;
	Fractional *fractional;
} Turning;

/*
 * Pieces start with their longer side across. Turns those that do not fit so, or
 * that become narrow when turned.
 */
static void
make_narrow(const Pieces *pieces, const WidthClasses *classes)
{
	for (int32_t piece = 0; piece < pieces->count; piece++)
	{
		const Tick *extent = piece_extent(pieces, piece);

		host_poll_every(piece);
		if (extent[0] > classes->strip_width ||
			(!width_is_narrow(classes, extent[0]) && width_is_narrow(classes, extent[1])))
			piece_turn(pieces, piece, 1);
	}
}

/* Cuts the pieces that have a choice, by falling width, into families of equal count. */
static void
form_families(Turning *turning)
{
	const Pieces *pieces = turning->pieces;
	const WidthClasses *classes = turning->classes;
	Selection open = selection_create(pieces);
	Choice *choices;

	for (int32_t piece = 0; piece < pieces->count; piece++)
	{
		const Tick *extent = piece_extent(pieces, piece);

		host_poll_every(piece);
		if (width_has_choice(classes, extent))
			selection_add(&open, piece);
		else if (!width_is_narrow(classes, extent[0]))
			turning->fixed_heights[width_class_of(classes, extent[0])] += (double) extent[1];
	}
	selection_sort(open, pieces, 0);
	choices = NEW_ARRAY(Choice, open.count);
	turning->family_count = open.count < FAMILIES ? open.count : FAMILIES;
	for (int32_t i = 0; i < open.count; i++)
	{
		const Tick *extent = piece_extent(pieces, open.at[i]);
		Family *family = &turning->families[(int64_t) i * turning->family_count / open.count];

		host_poll_every(i);
		choices[i].piece = open.at[i];
		for (int turn = 0; turn < 2; turn++)
		{
			choices[i].width_class[turn] = (int16_t) width_class_of(classes, extent[turn]);
			choices[i].height[turn] = (double) extent[1 - turn];
		}
		if (family->count++ == 0)
			family->choices = &choices[i];
	}
	host_free(open.at);
}

static int
cheaper_turn(const Choice *choice, const int32_t *values)
{
	return choice->height[1] * values[choice->width_class[1]] <
		   choice->height[0] * values[choice->width_class[0]];
}

/*
 * Makes the family's plan for these dual values, and adds its heights to "total".
 * The plan becomes a column if it is the family's first or would improve the LP.
 */
static void
price_plan(Turning *turning, int32_t number, const int32_t *values, double *total)
{
	Family *family = &turning->families[number];
	Fractional *fractional = turning->fractional;
	const double *duals = lp_duals(fractional->lp);
	double heights[MAX_WIDTH_CLASSES] = {0};
	int32_t rows[MAX_WIDTH_CLASSES + 1] = {turning->classes->count + number};
	double amounts[MAX_WIDTH_CLASSES + 1] = {1};
	double gain = duals[rows[0]];
	int32_t entries = 1;
	TurnPlan *plan;

	for (const Choice *choice = family->choices; choice < family->choices + family->count; choice++)
	{
		int turn = cheaper_turn(choice, values);

		budget_spend(fractional->budget, 5);
		heights[choice->width_class[turn]] += choice->height[turn];
	}
	for (int32_t width_class = 0; width_class < turning->classes->count; width_class++)
		if (heights[width_class] > 0)
		{
			total[width_class] += heights[width_class];
			rows[entries] = width_class;
			amounts[entries] = -heights[width_class] / fractional->unit;
			gain += amounts[entries++] * duals[width_class];
		}
	if (family->plans != NULL && gain < 1e-5)
		return;
	plan = NEW_ARRAY(TurnPlan, 1);
	*plan =
		(TurnPlan){values, lp_add_column(fractional->lp, 0, entries, rows, amounts), family->plans};
	family->plans = plan;
}

/* Prices a plan for each family. Sets "heights" to each class's total under those plans. */
static void
price_plans(Turning *turning, const int32_t *values, double *heights)
{
	size_t bytes = sizeof(int32_t) * (size_t) turning->classes->count;
	const int32_t *kept = memcpy(host_alloc(bytes), values, bytes);

	memcpy(heights, turning->fixed_heights, sizeof(turning->fixed_heights));
	for (int32_t family = 0; family < turning->family_count; family++)
		price_plan(turning, family, kept, heights);
}

static void
solve_with_turns(Turning *turning, Budget *budget)
{
	const WidthClasses *classes = turning->classes;
	Fractional *fractional =
		fractional_create(classes, turning->fixed_heights, turning->family_count, budget);
	int32_t values[MAX_WIDTH_CLASSES] = {0};
	double heights[MAX_WIDTH_CLASSES];

	/* There are no duals yet, so a width that fits k times is valued at 1/k. */
	turning->fractional = fractional;
	for (int32_t width_class = 0; width_class < classes->count; width_class++)
		values[width_class] = (int32_t) (fractional->knapsack.scale /
										 (classes->strip_width / classes->widths[width_class]));
	price_plans(turning, values, heights);
	fractional_seed(fractional, heights);
	while (fractional_improve(fractional))
	{
		price_plans(turning, fractional->knapsack.values, heights);
		if (fractional_is_close(fractional, fractional_dual_objective(fractional, heights)))
			break;
	}
}

/* Unlinks the plans that the LP does not use, and returns the sum of the others' levels. */
static double
keep_used_plans(Family *family, const Lp *lp)
{
	double total = 0;

	for (TurnPlan **link = &family->plans; *link != NULL;)
	{
		total += lp_level(lp, (*link)->column);
		if (lp_level(lp, (*link)->column) > 0)
			link = &(*link)->next;
		else
			*link = (*link)->next;
	}
	return total;
}

/*
 * Gives each piece one turn, by the method of conditional expectations.
 *
 * The LP turns a share of each piece. "excess" holds how far each class's height is
 * above what the LP planned, and each piece takes the turn that keeps the sum of
 * their squares lower. That sum then grows no faster than the variance of turning
 * at random.
 */
static void
round_turns(const Turning *turning, Family *family, double *excess)
{
	Fractional *fractional = turning->fractional;
	double total = keep_used_plans(family, fractional->lp);

	for (const Choice *choice = family->choices; choice < family->choices + family->count; choice++)
	{
		double share = 0;
		double growth[2];
		int turn;

		for (const TurnPlan *plan = family->plans; plan != NULL; plan = plan->next)
		{
			budget_spend(fractional->budget, 20);
			if (cheaper_turn(choice, plan->values))
				share += lp_level(fractional->lp, plan->column) / total;
		}
		excess[choice->width_class[0]] -= (1 - share) * choice->height[0];
		excess[choice->width_class[1]] -= share * choice->height[1];
		for (turn = 0; turn < 2; turn++)
			growth[turn] = choice->height[turn] *
						   (2 * excess[choice->width_class[turn]] + choice->height[turn]);
		turn = share > 1 - 1e-9 || (share > 1e-9 && growth[1] < growth[0]);
		excess[choice->width_class[turn]] += choice->height[turn];
		piece_turn(turning->pieces, choice->piece, turn);
	}
}

/* Turns the pieces that have a choice. Returns the lower bound that the LP proves. */
static Tick
choose_turns(const Instance *instance, const Pieces *pieces, const WidthClasses *classes,
			 Budget *budget)
{
	Turning turning = {.pieces = pieces, .classes = classes};
	double excess[MAX_WIDTH_CLASSES] = {0};

	form_families(&turning);
	if (turning.family_count == 0)
		return 0;
	solve_with_turns(&turning, budget);
	for (int32_t family = 0; family < turning.family_count; family++)
		round_turns(&turning, &turning.families[family], excess);
	return width_knapsack_bound(&turning.fractional->knapsack, instance);
}

Tick
jansen_van_stee_within(const Instance *instance, Budget *budget, Layout *layout)
{
	Pieces pieces = pieces_of_instance(instance, layout);
	WidthClasses *classes = width_classes_create(&pieces);
	Tick with_turns;
	Tick afterwards;

	make_narrow(&pieces, classes);
	width_classes_find(classes, &pieces, true);
	with_turns = choose_turns(instance, &pieces, classes, budget);
	afterwards = kenyon_remila_place(instance, &pieces, classes, budget);
	return with_turns > afterwards ? with_turns : afterwards;
}

static Tick
jansen_van_stee_pack(const Instance *instance, Layout *layout)
{
	return jansen_van_stee_within(instance, &(Budget){.left = STRIP_SCHEME_WORK}, layout);
}

static const char *
jansen_van_stee_unsuited(const Spec *spec)
{
	if (spec->dims != 2)
		return "It packs strips of two dimensions; \"caprara\" takes more.";
	return spec->rotate ? NULL : "It turns items; without rotation, use \"kenyon_remila\".";
}

const Scheme jansen_van_stee_scheme = {
	.name = "jansen_van_stee",
	.guarantee = "At most (1 + e) * optimum + f(e) * longest side, where e is epsilon but at least "
				 "0.05, and f is polynomial in 1/e.",
	.unsuited = jansen_van_stee_unsuited,
	.pack = jansen_van_stee_pack,
};
