/*
 * rounds.c
 *	  The schedule of a strip's local searches. Nothing in it depends on the work that is left.
 */
#include "packing/offline/strip/rounds.h"

#define LARGE_INSTANCE 512
#define NEGLIGIBLE_GAP 0.0002

/* The shortest round takes a step for each item, up to this many. */
#define MAX_SHORT_STEPS 40

#define MIN_TOP_COUNT 12
#define TOP_COUNT_DOUBLINGS 4
#define STRIDES 5

bool
rounds_go_on(const Search *search)
{
	double gap = (double) (search->best.cost - search->lower_bound);

	return search_goes_on(search) && (search->instance->items <= LARGE_INSTANCE ||
									  gap > NEGLIGIBLE_GAP * (double) search->lower_bound);
}

/* The ruler sequence 1 2 1 4 1 2 1 8, two rounds at a time, spends as much on each length. */
int64_t
round_steps(int64_t round, int32_t items)
{
	int64_t pair = round / 2 + 1;

	return (pair & -pair) * (items < MAX_SHORT_STEPS ? items : MAX_SHORT_STEPS);
}

int32_t
round_top_count(Search *search)
{
	int32_t most = search->instance->items - 1;
	int32_t count = MIN_TOP_COUNT << random_below(&search->random, TOP_COUNT_DOUBLINGS);

	count += (int32_t) random_below(&search->random, count);
	return count < most ? count : most;
}

/* Half the rounds set_target at the next tick; but items cut from one block fit best at the bound.
 */
double
round_stride(Search *search)
{
	int halvings = (int) random_below(&search->random, (int64_t) 2 * STRIDES);

	return halvings < STRIDES ? 1.0 / (1 << halvings) : 0;
}

Tick
round_target(const Search *search, Tick floor, double stride)
{
	Tick room = search->best.cost - (search->lower_bound > floor ? search->lower_bound : floor);
	Tick step = (Tick) ((double) room * stride);

	step = step > 1 ? step : 1;
	return search->best.cost - (step < room ? step : room);
}
