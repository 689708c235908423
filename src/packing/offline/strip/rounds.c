/*
 * rounds.c
 *	  The schedule of a strip's local searches.
 *
 * A search fixes a target length below the best, and looks for a layout within it. How
 * long that takes depends much on its random start, so we restart often. Each start is
 * a round, with its own length, target and number of items. Nothing here depends on
 * the work that is left, so a larger budget only adds rounds.
 */
#include "packing/offline/strip/rounds.h"

/* A large instance stops this near its bound, where more time buys little. Round figures. */
#define LARGE_INSTANCE 512
#define NEGLIGIBLE_GAP 0.0002

/* The shortest round takes a step for each item, up to this many. */
#define MAX_SHORT_STEPS 40

/*
 * A round repacks from the least count of top items up to 16 times it. Few are quick to
 * search, and many can gain more. Halving or doubling the count changed lengths by at most
 * 0.1%.
 */
#define MIN_TOP_COUNT 12
#define TOP_COUNT_DOUBLINGS 4

/* The strides above zero: 1, 1/2 and so on. A round figure. */
#define STRIDES 5

bool
rounds_go_on(const Search *search)
{
	double gap = (double) (search->best.cost - search->lower_bound);

	return search_goes_on(search) && (search->instance->items <= LARGE_INSTANCE ||
									  gap > NEGLIGIBLE_GAP * (double) search->lower_bound);
}

/*
 * Rounds come in pairs, whose lengths follow the sequence 1 2 1 4 1 2 1 8 and so on.
 * That spends about the same work on each length, since the right one is not known.
 */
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

/*
 * Half of the rounds have stride 0, and aim one tick below the best. The others try 1,
 * 1/2, 1/4 and so on: items that were cut from one block are easiest to fit at exactly
 * the bound, where every gap must close.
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
