/*
 * first_fit.c
 *	  Where a bin holds few boxes, cuts from wall to wall waste much of it. This needs none.
 */
#include "packing/offline/bin/first_fit.h"

#include "packing/offline/bin/insertion.h"

#define MAX_BOXES 500

/* In many dimensions spaces multiply, and it gives up. */
#define WORK_FOR_EACH_BOX 5000

/* Returns the bins in use, or more than the window has. */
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
