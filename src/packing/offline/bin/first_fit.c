/*
 * first_fit.c
 *	  First fit decreasing on maximal spaces.
 *
 * The boxes are taken by falling volume, and each goes into the first bin that has a
 * space for it. Maximal spaces (grid_spaces.h) find fits that the greedy pass loses by
 * its cuts, which matters where a bin holds few boxes. The time is quadratic, so this
 * is only for small instances.
 */
#include "packing/offline/bin/first_fit.h"

#include "packing/offline/fill/insertion.h"

/*
 * This pass runs even at the effort "fast", so its time is capped in two ways: by the
 * number of boxes, and by work, for in many dimensions spaces multiply. Both are round
 * figures that keep it to a few milliseconds.
 */
#define MAX_BOXES 500
#define WORK_FOR_EACH_BOX 5000

/* Returns the number of bins used, or INT32_MAX if the window's bins or the work ran out. */
static int32_t
place_all(const Window *window)
{
	int32_t used = 0;

	for (int32_t box = 0; box < window->box_count; box++)
	{
		int32_t bin = 0;

		while (bin < window->bin_count && !insertion_place(window, &window->bins[bin], box))
			bin++;
		if (bin == window->bin_count || window->budget->left <= 0)
			return INT32_MAX;
		window_update_longest(window, &window->bins[bin]);
		used = bin < used ? used : bin + 1;
	}
	return used;
}

void
box_first_fit(Search *search, const Surrogate *surrogate)
{
	const Instance *instance = search->instance;
	Budget budget = {.left = (int64_t) WORK_FOR_EACH_BOX * instance->items};
	Window window;
	int32_t used;

	if (instance->items > MAX_BOXES || search->best.cost <= search->lower_bound)
		return;
	window = window_create(instance, (int32_t) search->best.cost - 1, instance->items, &budget);
	for (int32_t item = 0; item < instance->items; item++)
		window_add_item(&window, surrogate, item);
	used = place_all(&window);
	if (used > window.bin_count)
		return;
	for (int32_t bin = 0; bin < used; bin++)
		window_store(&window, &window.bins[bin], bin, &search->best);
	search->best.cost = used;
	search->algorithm = "first_fit_decreasing";
}
