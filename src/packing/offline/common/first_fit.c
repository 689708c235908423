/*
 * first_fit.c
 *	  First fit in one dimension, in logarithmic time.
 *
 * First fit puts an item into the lowest-numbered bin that has room for it. The
 * bins are the leaves of a complete binary tree, and each inner node holds the most
 * room of any bin below it. So the bin is found by walking down from the root,
 * going left whenever the left child has enough.
 */
#include "packing/offline/common/first_fit.h"

FirstFit
first_fit_create(int32_t bins, Tick capacity)
{
	FirstFit fit = {.leaves = 1};

	while (fit.leaves < (size_t) bins)
		fit.leaves *= 2;
	fit.room = NEW_ARRAY(Tick, 2 * fit.leaves);
	for (size_t node = 0; node < 2 * fit.leaves; node++)
	{
		host_poll_every((int64_t) node);
		fit.room[node] = capacity;
	}
	return fit;
}

void
first_fit_free(FirstFit *fit)
{
	host_free(fit->room);
}

void
first_fit_load(FirstFit *fit, int32_t bin, Tick size)
{
	size_t node = fit->leaves + (size_t) bin;
	Tick *room = fit->room;

	room[node] -= size;
	for (; node > 1; node /= 2)
		room[node / 2] = room[node] > room[node ^ 1] ? room[node] : room[node ^ 1];
}

int32_t
first_fit_place(FirstFit *fit, Tick size)
{
	size_t node = 1;

	while (node < fit->leaves)
		node = 2 * node + (fit->room[2 * node] < size ? 1 : 0);
	first_fit_load(fit, (int32_t) (node - fit->leaves), size);
	return (int32_t) (node - fit->leaves);
}
