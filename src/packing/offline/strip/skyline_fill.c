/*
 * skyline_fill.c
 *	  Turns an order of rectangles into a layout: the inner loop of the skyline search.
 *
 * A valley is a segment of the skyline that is lower than both its neighbours. The
 * narrowest valley has the fewest ways to be filled, so it goes first, while most
 * rectangles are still unplaced. It takes the first rectangle of the order that fits
 * snugly, or else the first that fits at all. If none does, the valley is wasted up to
 * its lower neighbour.
 *
 * Ranking a fit by the edges that it matches follows Leung, Zhang and Sim, "A
 * two-stage intelligent search algorithm for the two-dimensional strip packing
 * problem" (2011).
 */
#include "packing/offline/strip/skyline_fill.h"

#include <string.h>

#define NO_POSITION (-1)

/* Work to charge (util/work.h): estimates of time, not settings. */
#define FILL_WORK 60
#define VALLEY_WORK 32
#define WORD_WORK 3
#define SEGMENT_WORK 2

typedef struct Valley
{
	int32_t segment;
	Tick width;
	Tick left_rise; /* how much higher the left neighbour is */
	Tick right_rise;
	Tick headroom; /* up to the height limit */
} Valley;

/* The positions whose side is at most some length, and those whose side is less. */
typedef struct Match
{
	const uint64_t *up_to;
	const uint64_t *below;
} Match;

SkylineFill
skyline_fill_create(RectangleOrder *order, const Segment *floor, int32_t floor_segments)
{
	SkylineFill fill = {.order = order, .floor = floor, .floor_segments = floor_segments};

	for (int32_t position = 0; position < order->count; position++)
		if (order->at[position].other_turn >= position)
		{
			fill.items++;
			fill.area += rectangle_area(&order->at[position]);
		}
	fill.placements = NEW_ARRAY(PlacedRectangle, fill.items);
	fill.skyline = NEW_ARRAY(Segment, floor_segments + fill.items + 2);
	return fill;
}

/* Resets the skyline to the floor. Returns the free area under the height limit. */
static double
start_fill(SkylineFill *fill)
{
	const RectangleOrder *order = fill->order;
	Segment *skyline = fill->skyline;
	double room = 0;

	fill->segments = fill->floor_segments;
	skyline[0] = (Segment){.y = fill->height_limit};
	memcpy(skyline + 1, fill->floor, sizeof(Segment) * (size_t) fill->segments);
	skyline[fill->segments + 1] = (Segment){.x = fill->width, .y = fill->height_limit};
	for (int32_t at = 1; at <= fill->segments; at++)
		room += (double) (skyline[at + 1].x - skyline[at].x) *
				(double) (fill->height_limit - skyline[at].y);
	memcpy(fill->left_out, rectangle_order_up_to(order, 0, order->by_side[0].ranks),
		   sizeof(uint64_t) * (size_t) order->words);
	fill->placed = 0;
	fill->work = FILL_WORK;
	return room;
}

/* The valley's headroom is 0 if the skyline has reached the limit everywhere. */
static inline Valley
narrowest_valley(const SkylineFill *fill)
{
	const Segment *skyline = fill->skyline;
	Tick narrowest = INT64_MAX;
	int32_t best = 1;

	for (int32_t at = 1; at <= fill->segments; at++)
	{
		bool sunk = skyline[at].y < skyline[at - 1].y && skyline[at].y < skyline[at + 1].y;
		Tick width = sunk ? skyline[at + 1].x - skyline[at].x : INT64_MAX;

		best = width < narrowest ? at : best;
		narrowest = width < narrowest ? width : narrowest;
	}
	return (Valley){.segment = best,
					.width = narrowest,
					.left_rise = skyline[best - 1].y - skyline[best].y,
					.right_rise = skyline[best + 1].y - skyline[best].y,
					.headroom = fill->height_limit - skyline[best].y};
}

/* The shortest side of any unplaced rectangle. "rank" keeps the place of the scan between calls. */
static inline Tick
shortest_left(const SkylineFill *fill, int axis, int32_t *rank)
{
	for (;; (*rank)++)
	{
		const uint64_t *up_to = rectangle_order_up_to(fill->order, axis, *rank);

		for (int32_t word = 0; word < fill->order->words; word++)
			if (up_to[word] & fill->left_out[word])
				return fill->order->by_side[axis].lengths[*rank];
	}
}

static inline Match
match_length(const RectangleOrder *order, int axis, Tick length)
{
	const SideIndex *index = &order->by_side[axis];
	int32_t rank = side_rank(index, length);

	return (Match){.up_to = rectangle_order_up_to(order, axis, rank),
				   .below =
					   rectangle_order_up_to(order, axis, rank - (index->lengths[rank] == length))};
}

static inline uint64_t
exactly(Match match, int32_t word)
{
	return match.up_to[word] ^ match.below[word];
}

/* Keeps a position that is already known, or else takes the first in this word of a set. */
static inline int32_t
first_position(int32_t known, int32_t word, uint64_t positions)
{
	return known != NO_POSITION || positions == 0 ? known : 64 * word + __builtin_ctzll(positions);
}

/*
 * Best is a rectangle that spans the valley and ends level with a neighbour or the
 * height limit. Next is one that does either. Neither may leave a sliver, which is a
 * gap too thin for any unplaced rectangle. Last is any that fits.
 */
static inline int32_t
choose_position(const SkylineFill *fill, const Valley *valley, Tick least_width, Tick least_height)
{
	const RectangleOrder *order = fill->order;
	Tick spare_height = valley->headroom - least_height;
	Match span = match_length(order, 0, valley->width);
	Match height_limit = match_length(order, 1, valley->headroom);
	Match left = match_length(order, 1, valley->left_rise);
	Match right = match_length(order, 1, valley->right_rise);
	const uint64_t *narrow =
		rectangle_order_up_to(order, 0, side_rank(&order->by_side[0], valley->width - least_width));
	const uint64_t *low =
		rectangle_order_up_to(order, 1, side_rank(&order->by_side[1], spare_height));
	int32_t snug = NO_POSITION;
	int32_t loose = NO_POSITION;

	for (int32_t word = 0; word < order->words; word++)
	{
		uint64_t fits = fill->left_out[word] & span.up_to[word] & height_limit.up_to[word];
		uint64_t no_sliver = fits & (low[word] | exactly(height_limit, word));
		uint64_t spans = no_sliver & exactly(span, word);
		uint64_t level = exactly(left, word) | exactly(right, word) | exactly(height_limit, word);

		if (spans & level)
			return first_position(NO_POSITION, word, spans & level);
		snug = first_position(snug, word, spans | (no_sliver & narrow[word] & level));
		loose = first_position(loose, word, fits);
	}
	return snug != NO_POSITION ? snug : loose;
}

static inline void
remove_segment(SkylineFill *fill, int32_t segment)
{
	Segment *skyline = fill->skyline;

	memmove(&skyline[segment], &skyline[segment + 1],
			sizeof(Segment) * (size_t) (fill->segments-- + 1 - segment));
}

static inline void
raise_segment(SkylineFill *fill, int32_t segment, Tick rise)
{
	Segment *skyline = fill->skyline;

	skyline[segment].y += rise;
	if (segment < fill->segments && skyline[segment + 1].y == skyline[segment].y)
		remove_segment(fill, segment + 1);
	if (segment > 1 && skyline[segment - 1].y == skyline[segment].y)
		remove_segment(fill, segment);
}

/*
 * Puts the rectangle beside the neighbour that it ends level with, or else beside the
 * higher one.
 */
static inline void
put_in_valley(SkylineFill *fill, const Valley *valley, int32_t position)
{
	const Rectangle *rectangle = &fill->order->at[position];
	Tick width = rectangle->side[0];
	Tick height = rectangle->side[1];
	bool at_left = height == valley->left_rise ||
				   (height != valley->right_rise && valley->left_rise >= valley->right_rise);
	Segment *skyline = fill->skyline;
	int32_t segment = valley->segment;

	if (width < valley->width)
	{
		memmove(&skyline[segment + 1], &skyline[segment],
				sizeof(Segment) * (size_t) (++fill->segments + 1 - segment));
		skyline[segment + 1].x += at_left ? width : valley->width - width;
		segment += !at_left;
	}
	fill->placements[fill->placed++] =
		(PlacedRectangle){{skyline[segment].x, skyline[segment].y}, position};
	fill->left_out[position / 64] &= ~position_bit(position);
	fill->left_out[rectangle->other_turn / 64] &= ~position_bit(rectangle->other_turn);
	raise_segment(fill, segment, height);
}

static double
area_left_out(const SkylineFill *fill)
{
	const RectangleOrder *order = fill->order;
	double area = 0;

	for (int32_t word = 0; word < order->words; word++)
		for (uint64_t positions = fill->left_out[word]; positions != 0; positions &= positions - 1)
		{
			int32_t position = first_position(NO_POSITION, word, positions);

			if (order->at[position].other_turn >= position)
				area += rectangle_area(&order->at[position]);
		}
	return area;
}

double
skyline_fill_run(SkylineFill *fill, double limit)
{
	double excess = fill->area - start_fill(fill); /* at least this much will be left out */
	int32_t least_ranks[2] = {1, 1};

	while (fill->placed < fill->items)
	{
		Valley valley = narrowest_valley(fill);
		Tick least_width = shortest_left(fill, 0, &least_ranks[0]);
		Tick least_height = shortest_left(fill, 1, &least_ranks[1]);
		Tick rise = valley.left_rise < valley.right_rise ? valley.left_rise : valley.right_rise;
		int32_t position = NO_POSITION;

		fill->work += VALLEY_WORK + WORD_WORK * fill->order->words + SEGMENT_WORK * fill->segments;
		if (valley.headroom == 0)
			break;
		if (valley.width >= least_width && valley.headroom >= least_height)
			position = choose_position(fill, &valley, least_width, least_height);
		if (position != NO_POSITION)
		{
			put_in_valley(fill, &valley, position);
			continue;
		}
		excess += (double) rise * (double) valley.width;
		if (excess > limit)
			return excess;
		raise_segment(fill, valley.segment, rise);
	}
	return area_left_out(fill);
}
