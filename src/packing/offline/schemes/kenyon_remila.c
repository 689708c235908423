/*
 * kenyon_remila.c
 *	  Kenyon and Rémila's scheme for the 2-D strip.
 *
 * The wide rectangles are rounded up to a few widths (width_classes.c), and the LP
 * of fractional.c says what length of strip each configuration of widths gets. Each
 * configuration then becomes a band across the strip, with a column of stacked
 * rectangles for each of its widths. Narrow rectangles fill the gap beside each
 * band by NFDH, and the rest of them go on top.
 */
#include "packing/offline/schemes/kenyon_remila.h"

#include <math.h>

#include "packing/offline/rounding/fractional.h"
#include "packing/offline/rounding/nfdh.h"
#include "packing/offline/schemes/schemes.h"
#include "packing/util/sort.h"

/* The unplaced pieces of a width class, by falling height, and their total height. */
typedef struct ClassQueue
{
	Selection pieces;
	Tick height;
} ClassQueue;

typedef struct Bands
{
	const Pieces *pieces;
	const WidthClasses *classes;
	ClassQueue *queues;
	Nfdh narrow;
	Tick tallest;
	Tick top;
	Budget *budget;
} Bands;

static void
sort_into_queues(Bands *bands)
{
	const Pieces *pieces = bands->pieces;
	Selection narrow = selection_create(pieces);
	Selection wide = selection_create(pieces);
	int32_t *room;

	bands->queues = NEW_ZEROED(ClassQueue, bands->classes->count);
	for (int32_t piece = 0; piece < pieces->count; piece++)
	{
		Tick width = piece_extent(pieces, piece)[0];

		selection_add(width_is_narrow(bands->classes, width) ? &narrow : &wide, piece);
	}
	bands->narrow = nfdh_create(pieces, narrow);
	selection_sort(wide, pieces, 0);
	room = wide.at;
	for (int32_t width_class = 0; width_class < bands->classes->count; width_class++)
	{
		Tick narrower =
			width_class + 1 < bands->classes->count ? bands->classes->widths[width_class + 1] : 0;
		ClassQueue *queue = &bands->queues[width_class];

		queue->pieces.at = room;
		for (; room < wide.at + wide.count && piece_extent(pieces, *room)[0] > narrower; room++)
		{
			budget_spend(bands->budget, 50);
			queue->height += piece_extent(pieces, *room)[1];
			queue->pieces.count++;
		}
		selection_sort(queue->pieces, pieces, 1);
	}
}

/*
 * The class whose pieces go into a column of this class's width: itself, or if it
 * is used up, the widest narrower one that is not. Returns -1 for none.
 */
static int32_t
class_to_serve(const Bands *bands, int32_t width_class)
{
	while (width_class < bands->classes->count && bands->queues[width_class].pieces.count == 0)
		width_class++;
	return width_class < bands->classes->count ? width_class : -1;
}

/* Takes the tallest piece if it fits the room; else the shortest, which will stick out least. */
static int32_t
take_from_queue(const Bands *bands, ClassQueue *queue, Tick room)
{
	Selection *pieces = &queue->pieces;
	int32_t piece = pieces->at[--pieces->count];

	if (piece_extent(bands->pieces, pieces->at[0])[1] <= room)
		piece = *pieces->at++;
	queue->height -= piece_extent(bands->pieces, piece)[1];
	return piece;
}

/* Stacks pieces until they reach the goal or run out, and returns their height. */
static Tick
fill_column(Bands *bands, int32_t width_class, Tick left, Tick goal)
{
	Tick height = 0;

	while (height < goal && (width_class = class_to_serve(bands, width_class)) >= 0)
	{
		int32_t piece = take_from_queue(bands, &bands->queues[width_class], goal - height);

		budget_spend(bands->budget, 100);
		piece_place(bands->pieces, piece, 0, (Tick[]){left, bands->top + height});
		height += piece_extent(bands->pieces, piece)[1];
	}
	return height;
}

/*
 * The height for the next band, at most "length". A band ends soon after one of its
 * classes runs out, so that the next can use narrower columns and leave a wider gap
 * for the narrow pieces.
 */
static Tick
band_goal(const Bands *bands, const WidthSet *widths, Tick length)
{
	int32_t served[MAX_ACROSS];

	for (int slot = 0; slot < widths->count; slot++)
		served[slot] = class_to_serve(bands, widths->classes[slot]);
	for (int slot = 0; slot < widths->count; slot++)
	{
		Tick columns = 1;
		Tick enough;

		if (served[slot] < 0)
			continue;
		for (int other = 0; other < slot; other++)
			columns += served[other] == served[slot];
		enough = bands->queues[served[slot]].height / columns + bands->tallest;
		length = enough < length ? enough : length;
	}
	return length;
}

/*
 * Fills one band on top of the strip. Returns its height, which is 0 if no piece
 * was left for it.
 */
static Tick
lay_band(Bands *bands, const WidthSet *widths, Tick goal)
{
	Region gap = {{0, bands->top}, {0}};

	for (int slot = 0; slot < widths->count; slot++)
	{
		int32_t width_class = class_to_serve(bands, widths->classes[slot]);
		Tick height;

		if (width_class < 0)
			continue;
		height = fill_column(bands, width_class, gap.origin[0], goal);
		gap.size[1] = height > gap.size[1] ? height : gap.size[1];
		gap.origin[0] += bands->classes->widths[width_class];
	}
	gap.size[0] = bands->classes->strip_width - gap.origin[0];
	nfdh_fill(&bands->narrow, 0, &gap);
	bands->top += gap.size[1];
	return gap.size[1];
}

/*
 * Lays the longest configurations first. Columns overshoot their goal a little, so
 * the shortest are often not needed any more.
 */
static void
lay_configurations(Bands *bands, const Fractional *fractional)
{
	SortEntry *order = NEW_ARRAY(SortEntry, fractional->count);

	for (int32_t i = 0; i < fractional->count; i++)
		order[i] = (SortEntry){
			~sort_key_of_double(lp_level(fractional->lp, fractional->configurations[i].column)), i};
	sort_entries(order, fractional->count);
	for (int32_t i = 0; i < fractional->count; i++)
	{
		const StripConfiguration *configuration = &fractional->configurations[order[i].index];
		double level = lp_level(fractional->lp, configuration->column) * fractional->unit;
		Tick length = (Tick) fmin(ceil(level - 1e-6), (double) MAX_STRIP_LENGTH);

		while (length > 0)
		{
			Tick goal = band_goal(bands, &configuration->widths, length);

			if (lay_band(bands, &configuration->widths, goal) == 0)
				break;
			length -= goal;
		}
	}
}

static Fractional *
solve_fractional(const Bands *bands)
{
	double heights[MAX_WIDTH_CLASSES] = {0};
	Fractional *fractional;

	for (int32_t width_class = 0; width_class < bands->classes->count; width_class++)
		heights[width_class] = (double) bands->queues[width_class].height;
	fractional = fractional_create(bands->classes, heights, 0, bands->budget);
	fractional_seed(fractional, heights);
	while (fractional_improve(fractional))
		if (fractional_is_close(fractional, fractional_dual_objective(fractional, heights)))
			break;
	return fractional;
}

/* The LP is solved in floating point, and may leave a few wide pieces over. */
static void
lay_leftovers(Bands *bands)
{
	for (int32_t width_class = 0; width_class < bands->classes->count; width_class++)
		while (bands->queues[width_class].pieces.count > 0)
		{
			WidthSet alone = {0, {0}};
			Tick times = bands->classes->strip_width / bands->classes->widths[width_class];

			while (alone.count < times)
				alone.classes[alone.count++] = (int16_t) width_class;
			lay_band(bands, &alone, bands->queues[width_class].height / times + 1);
		}
}

Tick
kenyon_remila_place(const Instance *instance, const Pieces *pieces, const WidthClasses *classes,
					Budget *budget)
{
	Bands bands = {.budget = budget,
				   .pieces = pieces,
				   .classes = classes,
				   .tallest = pieces_longest(pieces, 1)};
	Region above = region_of_bin(pieces->spec);
	Tick bound = 0;

	budget_spend(budget, 300 * (int64_t) pieces->count);
	sort_into_queues(&bands);
	if (classes->count > 0)
	{
		const Fractional *fractional = solve_fractional(&bands);

		lay_configurations(&bands, fractional);
		lay_leftovers(&bands);
		bound = width_knapsack_bound(&fractional->knapsack, instance);
	}
	above.origin[1] = bands.top;
	pieces->layout->cost = bands.top + nfdh_fill(&bands.narrow, 0, &above);
	return bound;
}

Tick
kenyon_remila_within(const Instance *instance, Budget *budget, Layout *layout)
{
	Pieces pieces = pieces_of_instance(instance, layout);
	WidthClasses *classes = width_classes_create(&pieces);

	width_classes_find(classes, &pieces, false);
	return kenyon_remila_place(instance, &pieces, classes, budget);
}

static Tick
kenyon_remila_pack(const Instance *instance, Layout *layout)
{
	return kenyon_remila_within(instance, &(Budget){.left = STRIP_SCHEME_WORK}, layout);
}

static const char *
kenyon_remila_unsuited(const Spec *spec)
{
	if (spec->dims != 2)
		return "It packs strips of two dimensions; \"caprara\" takes more.";
	return spec->rotate ? "It does not turn items; \"jansen_van_stee\" does." : NULL;
}

const Scheme kenyon_remila_scheme = {
	.name = "kenyon_remila",
	.guarantee = "At most (1 + e) * optimum + O(log(1/e) / e) * longest item, where e is epsilon "
				 "but at least 0.05.",
	.unsuited = kenyon_remila_unsuited,
	.pack = kenyon_remila_pack,
};
