/*
 * insertion.c
 *	  Inserts one box into the maximal spaces of a window's bins.
 *
 * Of all pairs of a space and a shape that fit, it takes the one that leaves the
 * thinnest gap on some axis. Rectangle packers call this rule best short side fit.
 */
#include "packing/offline/fill/insertion.h"

/* Work to charge (util/work.h): estimates of time, not settings. */
#define SCAN_WORK 12
#define FIT_WORK 12

static void
charge_scan(const Window *window, const WindowBin *bin, const WindowBox *box, int64_t fits)
{
	budget_spend(window->budget,
				 SCAN_WORK + (int64_t) bin->free.count * box->shape_count + FIT_WORK * fits);
}

static bool
has_space(const Window *window, const WindowBin *bin, const WindowBox *box)
{
	const Cuboid *spaces = bin->free.spaces;
	bool found = false;

	for (int shape = 0; shape < box->shape_count; shape++)
		for (int32_t i = 0; i < bin->free.count; i++)
			found |= lanes_all_at_most(window->lanes.guards, box->shapes[shape],
									   spaces[i].high - spaces[i].low);
	charge_scan(window, bin, box, 0);
	return found;
}

int32_t
insertion_find_bin(const Window *window, int32_t box, Random *random)
{
	const WindowBox *wanted = &window->boxes[box];
	int32_t bin = (int32_t) random_below(random, window->bin_count);

	budget_spend(window->budget, SCAN_WORK + (int64_t) window->bin_count * 3 / 2);
	for (int32_t tried = 0; tried < window->bin_count; tried++)
	{
		if (window_may_fit(window, &window->bins[bin], wanted) &&
			has_space(window, &window->bins[bin], wanted))
			return bin;
		bin = bin + 1 < window->bin_count ? bin + 1 : 0;
	}
	return NO_BIN;
}

/* Lower is better. The thinnest gap decides, and the sum of the gaps breaks near ties. */
static double
looseness(const Lanes *lanes, Word gaps)
{
	Tick thinnest = INT64_MAX;
	Tick sum = 0;

	for (int axis = 0; axis < lanes->count; axis++)
	{
		Tick gap = lanes_get(lanes, gaps, axis);

		thinnest = gap < thinnest ? gap : thinnest;
		sum += gap;
	}
	return (double) thinnest + 0.01 * (double) sum;
}

bool
insertion_place(const Window *window, WindowBin *bin, int32_t box)
{
	const WindowBox *wanted = &window->boxes[box];
	const Cuboid *spaces = bin->free.spaces;
	double best = 0;
	int32_t best_space = 0;
	int best_shape = 0;
	int64_t fits = 0;

	if (!window_may_fit(window, bin, wanted))
		return false;
	for (int shape = 0; shape < wanted->shape_count; shape++)
		for (int32_t i = 0; i < bin->free.count; i++)
		{
			Word room = spaces[i].high - spaces[i].low;
			double loose;

			if (!lanes_all_at_most(window->lanes.guards, wanted->shapes[shape], room))
				continue;
			loose = looseness(&window->lanes, room - wanted->shapes[shape]);
			if (fits++ == 0 || loose < best)
			{
				best = loose;
				best_space = i;
				best_shape = shape;
			}
		}
	charge_scan(window, bin, wanted, fits);
	if (fits > 0)
		window_place(window, bin, box, best_shape, spaces[best_space]);
	return fits > 0;
}
