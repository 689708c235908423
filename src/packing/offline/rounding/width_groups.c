/*
 * width_groups.c
 *	  Rounding the wide rectangles of a 2-D strip up to a few widths.
 *
 * The rectangles are stacked by falling width and the stack is cut into groups.
 * Kenyon and Rémila cut at equal heights. Here a group whose width fits k times
 * is k * step high, as in Karmarkar and Karp's geometric grouping, which needs
 * far fewer groups. A width that fits k times has a dual price of at most 1/k,
 * so the LP grows by at most step * (1 + 1/2 + ... + 1/abreast).
 */
#include "packing/offline/rounding/width_groups.h"

#include <math.h>

#include "packing/util/sort.h"

WidthGroups *
width_groups_create(const Pieces *pieces)
{
	WidthGroups *groups = NEW_ZEROED(WidthGroups, 1);

	groups->strip_width = pieces->spec->capacity[0];
	groups->epsilon = fmax(pieces->spec->epsilon, LEAST_STRIP_EPSILON);
	groups->abreast = (int) ceil(1 + 2 / groups->epsilon);
	groups->area = pieces_volume(pieces);
	return groups;
}

bool
width_has_choice(const WidthGroups *groups, const Tick *extent)
{
	return !width_is_narrow(groups, extent[0]) && !width_is_narrow(groups, extent[1]) &&
		   extent[1] <= groups->strip_width && extent[0] != extent[1];
}

/* Each group also costs about one piece's height, so short strips get fewer of them. */
static double
group_step(const WidthGroups *groups, const Pieces *pieces)
{
	double tallest = (double) pieces_longest(pieces, 1);
	double harmonic_sum = 0;

	for (int times = 1; times <= groups->abreast; times++)
		harmonic_sum += 1.0 / times;
	return fmax(groups->area / groups->abreast / harmonic_sum,
				sqrt(groups->area * tallest / harmonic_sum) / 2);
}

/* An entry's index is the place of its width among all the pieces' sides. */
static void
cut_stack(WidthGroups *groups, const Tick *sides, const SortEntry *stack, int32_t count,
		  double step)
{
	double slack = 0;

	groups->count = 0;
	for (int32_t i = 0; i < count && groups->count < MAX_WIDTH_GROUPS; i++)
	{
		Tick width = sides[stack[i].index];
		Tick times = groups->strip_width / width;

		host_poll_every(i);
		if (groups->count > 0 && width == groups->widths[groups->count - 1])
			continue;
		slack -= (double) sides[stack[i].index ^ 1];
		if (slack < 0)
		{
			groups->widths[groups->count++] = width;
			slack = step * (double) times;
		}
	}
}

void
width_groups_find(WidthGroups *groups, const Pieces *pieces, bool both_turns)
{
	SortEntry *stack = NEW_ARRAY(SortEntry, (both_turns ? 2 : 1) * pieces->count);
	int32_t count = 0;

	for (int32_t piece = 0; piece < pieces->count; piece++)
	{
		const Tick *extent = piece_extent(pieces, piece);

		host_poll_every(piece);
		if (!width_is_narrow(groups, extent[0]))
			stack[count++] = (SortEntry){~(uint64_t) extent[0], 2 * piece};
		if (both_turns && width_has_choice(groups, extent))
			stack[count++] = (SortEntry){~(uint64_t) extent[1], 2 * piece + 1};
	}
	sort_entries(stack, count);
	cut_stack(groups, pieces->extents, stack, count, 0);
	if (groups->count > FEW_WIDTHS)
		cut_stack(groups, pieces->extents, stack, count, group_step(groups, pieces));
	host_free(stack);
}

int32_t
width_group_of(const WidthGroups *groups, Tick width)
{
	int32_t low = 0;
	int32_t high = groups->count;

	while (low < high)
	{
		int32_t middle = (low + high) / 2;

		if (groups->widths[middle] >= width)
			low = middle + 1;
		else
			high = middle;
	}
	return low - 1;
}
