/*
 * width_classes.c
 *	  Rounds the wide rectangles of a 2-D strip up to a few widths.
 *
 * Think of the rectangles as stacked by falling width. The stack is cut into
 * classes, and each rectangle is widened to the widest of its class.
 *
 * Kenyon and Rémila cut at equal heights. Here a class whose width fits k times
 * across the strip is k * step high, as in Karmarkar and Karp's geometric grouping,
 * which needs far fewer classes. Such a width has a dual value of at most 1/k, so
 * the LP's optimum grows by at most step * (1 + 1/2 + ... + 1/max_across).
 */
#include "packing/offline/rounding/width_classes.h"

#include <math.h>

#include "packing/util/sort.h"

WidthClasses *
width_classes_create(const Pieces *pieces)
{
	WidthClasses *classes = NEW_ZEROED(WidthClasses, 1);

	classes->strip_width = pieces->spec->capacity[0];
	classes->epsilon = fmax(pieces->spec->epsilon, LEAST_STRIP_EPSILON);
	classes->max_across = (int) ceil(1 + 2 / classes->epsilon);
	classes->area = pieces_volume(pieces);
	return classes;
}

bool
width_has_choice(const WidthClasses *classes, const Tick *extent)
{
	return !width_is_narrow(classes, extent[0]) && !width_is_narrow(classes, extent[1]) &&
		   extent[1] <= classes->strip_width && extent[0] != extent[1];
}

/*
 * Chooses the step. The first term keeps the loss from rounding within area /
 * max_across. But each class also wastes about one piece's height, so the second
 * gives a short strip fewer classes.
 */
static double
class_step(const WidthClasses *classes, const Pieces *pieces)
{
	double tallest = (double) pieces_longest(pieces, 1);
	double harmonic_sum = 0;

	for (int times = 1; times <= classes->max_across; times++)
		harmonic_sum += 1.0 / times;
	return fmax(classes->area / classes->max_across / harmonic_sum,
				sqrt(classes->area * tallest / harmonic_sum) / 2);
}

/*
 * Cuts the stack into classes; a step of 0 gives each width its own. An entry's
 * index says where its width is in "sides", and the height is the other side of
 * that pair.
 */
static void
cut_stack(WidthClasses *classes, const Tick *sides, const SortEntry *stack, int32_t count,
		  double step)
{
	double slack = 0;

	classes->count = 0;
	for (int32_t i = 0; i < count && classes->count < MAX_WIDTH_CLASSES; i++)
	{
		Tick width = sides[stack[i].index];
		Tick times = classes->strip_width / width;

		host_poll_every(i);
		if (classes->count > 0 && width == classes->widths[classes->count - 1])
			continue;
		slack -= (double) sides[stack[i].index ^ 1];
		if (slack < 0)
		{
			classes->widths[classes->count++] = width;
			slack = step * (double) times;
		}
	}
}

void
width_classes_find(WidthClasses *classes, const Pieces *pieces, bool both_turns)
{
	SortEntry *stack = NEW_ARRAY(SortEntry, (both_turns ? 2 : 1) * pieces->count);
	int32_t count = 0;

	for (int32_t piece = 0; piece < pieces->count; piece++)
	{
		const Tick *extent = piece_extent(pieces, piece);

		host_poll_every(piece);
		if (!width_is_narrow(classes, extent[0]))
			stack[count++] = (SortEntry){~(uint64_t) extent[0], 2 * piece};
		if (both_turns && width_has_choice(classes, extent))
			stack[count++] = (SortEntry){~(uint64_t) extent[1], 2 * piece + 1};
	}
	sort_entries(stack, count);
	cut_stack(classes, pieces->extents, stack, count, 0);
	if (classes->count > FEW_WIDTHS)
		cut_stack(classes, pieces->extents, stack, count, class_step(classes, pieces));
	host_free(stack);
}

int32_t
width_class_of(const WidthClasses *classes, Tick width)
{
	int32_t low = 0;
	int32_t high = classes->count;

	while (low < high)
	{
		int32_t middle = (low + high) / 2;

		if (classes->widths[middle] >= width)
			low = middle + 1;
		else
			high = middle;
	}
	return low - 1;
}
