/*
 * frame.c
 *	  Fill the narrowest valley with the first rectangle that fits it snugly, or else at all.
 *
 * Ranking a fit by the edges that it matches follows Leung, Zhang and Sim, "A
 * two-stage intelligent search algorithm for the two-dimensional strip packing
 * problem" (2011). The narrowest valley has the fewest ways to be filled, so it
 * chooses while the choice is widest.
 */
#include "packing/offline/strip/frame.h"

#include <string.h>

#define NO_PLACE (-1)

#define FILL_WORK 60
#define VALLEY_WORK 32
#define WORD_WORK 3
#define TREAD_WORK 2

typedef struct Valley
{
	int32_t tread;
	Tick width;
	Tick left_rise;
	Tick right_rise;
	Tick headroom;
} Valley;

/* The places whose side is at most some length, and those whose side is less. */
typedef struct Match
{
	const uint64_t *up_to;
	const uint64_t *below;
} Match;

Frame
frame_create(Lineup *lineup, const Tread *floor, int32_t floor_treads)
{
	Frame frame = {.lineup = lineup, .floor = floor, .floor_treads = floor_treads};

	for (int32_t place = 0; place < lineup->count; place++)
		if (lineup->at[place].twin >= place)
		{
			frame.items++;
			frame.area += candidate_area(&lineup->at[place]);
		}
	frame.spots = NEW_ARRAY(Spot, frame.items);
	frame.outline = NEW_ARRAY(Tread, floor_treads + frame.items + 2);
	return frame;
}

/* Returns the area under the lid. */
static double
empty_frame(Frame *frame)
{
	const Lineup *lineup = frame->lineup;
	Tread *outline = frame->outline;
	double room = 0;

	frame->treads = frame->floor_treads;
	outline[0] = (Tread){.y = frame->lid};
	memcpy(outline + 1, frame->floor, sizeof(Tread) * (size_t) frame->treads);
	outline[frame->treads + 1] = (Tread){.x = frame->width, .y = frame->lid};
	for (int32_t at = 1; at <= frame->treads; at++)
		room +=
			(double) (outline[at + 1].x - outline[at].x) * (double) (frame->lid - outline[at].y);
	memcpy(frame->left_out, lineup_up_to(lineup, 0, lineup->scales[0].ranks),
		   sizeof(uint64_t) * (size_t) lineup->words);
	frame->placed = 0;
	frame->work = FILL_WORK;
	return room;
}

/* Its headroom is 0 when the frame is full. */
static inline Valley
narrowest_valley(const Frame *frame)
{
	const Tread *outline = frame->outline;
	Tick narrowest = INT64_MAX;
	int32_t best = 1;

	for (int32_t at = 1; at <= frame->treads; at++)
	{
		bool sunk = outline[at].y < outline[at - 1].y && outline[at].y < outline[at + 1].y;
		Tick width = sunk ? outline[at + 1].x - outline[at].x : INT64_MAX;

		best = width < narrowest ? at : best;
		narrowest = width < narrowest ? width : narrowest;
	}
	return (Valley){.tread = best,
					.width = narrowest,
					.left_rise = outline[best - 1].y - outline[best].y,
					.right_rise = outline[best + 1].y - outline[best].y,
					.headroom = frame->lid - outline[best].y};
}

/* Raises the rank to that of the shortest side still left out, and returns its length. */
static inline Tick
shortest_left(const Frame *frame, int axis, int32_t *rank)
{
	for (;; (*rank)++)
	{
		const uint64_t *up_to = lineup_up_to(frame->lineup, axis, *rank);

		for (int32_t word = 0; word < frame->lineup->words; word++)
			if (up_to[word] & frame->left_out[word])
				return frame->lineup->scales[axis].lengths[*rank];
	}
}

static inline Match
match_length(const Lineup *lineup, int axis, Tick length)
{
	const Scale *scale = &lineup->scales[axis];
	int32_t rank = scale_rank(scale, length);

	return (Match){.up_to = lineup_up_to(lineup, axis, rank),
				   .below = lineup_up_to(lineup, axis, rank - (scale->lengths[rank] == length))};
}

static inline uint64_t
exactly(Match match, int32_t word)
{
	return match.up_to[word] ^ match.below[word];
}

static inline int32_t
first_place(int32_t known, int32_t word, uint64_t places)
{
	return known != NO_PLACE || places == 0 ? known : 64 * word + __builtin_ctzll(places);
}

/*
 * Best is a rectangle that spans the valley and ends level with a neighbour or
 * the lid; next is one that does either and leaves no sliver, which is room too
 * thin for anything that is left.
 */
static inline int32_t
choose_place(const Frame *frame, const Valley *valley, Tick least_width, Tick least_height)
{
	const Lineup *lineup = frame->lineup;
	Tick spare_height = valley->headroom - least_height;
	Match span = match_length(lineup, 0, valley->width);
	Match lid = match_length(lineup, 1, valley->headroom);
	Match left = match_length(lineup, 1, valley->left_rise);
	Match right = match_length(lineup, 1, valley->right_rise);
	const uint64_t *narrow =
		lineup_up_to(lineup, 0, scale_rank(&lineup->scales[0], valley->width - least_width));
	const uint64_t *low = lineup_up_to(lineup, 1, scale_rank(&lineup->scales[1], spare_height));
	int32_t snug = NO_PLACE;
	int32_t loose = NO_PLACE;

	for (int32_t word = 0; word < lineup->words; word++)
	{
		uint64_t fits = frame->left_out[word] & span.up_to[word] & lid.up_to[word];
		uint64_t sound = fits & (low[word] | exactly(lid, word));
		uint64_t spans = sound & exactly(span, word);
		uint64_t level = exactly(left, word) | exactly(right, word) | exactly(lid, word);

		if (spans & level)
			return first_place(NO_PLACE, word, spans & level);
		snug = first_place(snug, word, spans | (sound & narrow[word] & level));
		loose = first_place(loose, word, fits);
	}
	return snug != NO_PLACE ? snug : loose;
}

static inline void
remove_tread(Frame *frame, int32_t tread)
{
	Tread *outline = frame->outline;

	memmove(&outline[tread], &outline[tread + 1],
			sizeof(Tread) * (size_t) (frame->treads-- + 1 - tread));
}

static inline void
raise_tread(Frame *frame, int32_t tread, Tick rise)
{
	Tread *outline = frame->outline;

	outline[tread].y += rise;
	if (tread < frame->treads && outline[tread + 1].y == outline[tread].y)
		remove_tread(frame, tread + 1);
	if (tread > 1 && outline[tread - 1].y == outline[tread].y)
		remove_tread(frame, tread);
}

/* Beside the neighbour that it ends level with, or else the higher one. */
static inline void
put_in_valley(Frame *frame, const Valley *valley, int32_t place)
{
	const Candidate *candidate = &frame->lineup->at[place];
	Tick width = candidate->side[0];
	Tick height = candidate->side[1];
	bool at_left = height == valley->left_rise ||
				   (height != valley->right_rise && valley->left_rise >= valley->right_rise);
	Tread *outline = frame->outline;
	int32_t tread = valley->tread;

	if (width < valley->width)
	{
		memmove(&outline[tread + 1], &outline[tread],
				sizeof(Tread) * (size_t) (++frame->treads + 1 - tread));
		outline[tread + 1].x += at_left ? width : valley->width - width;
		tread += !at_left;
	}
	frame->spots[frame->placed++] = (Spot){{outline[tread].x, outline[tread].y}, place};
	frame->left_out[place / 64] &= ~place_bit(place);
	frame->left_out[candidate->twin / 64] &= ~place_bit(candidate->twin);
	raise_tread(frame, tread, height);
}

static double
area_left_out(const Frame *frame)
{
	const Lineup *lineup = frame->lineup;
	double area = 0;

	for (int32_t word = 0; word < lineup->words; word++)
		for (uint64_t places = frame->left_out[word]; places != 0; places &= places - 1)
		{
			int32_t place = first_place(NO_PLACE, word, places);

			if (lineup->at[place].twin >= place)
				area += candidate_area(&lineup->at[place]);
		}
	return area;
}

double
frame_fill(Frame *frame, double limit)
{
	double excess = frame->area - empty_frame(frame);
	int32_t least_ranks[2] = {1, 1};

	while (frame->placed < frame->items)
	{
		Valley valley = narrowest_valley(frame);
		Tick least_width = shortest_left(frame, 0, &least_ranks[0]);
		Tick least_height = shortest_left(frame, 1, &least_ranks[1]);
		Tick rise = valley.left_rise < valley.right_rise ? valley.left_rise : valley.right_rise;
		int32_t place = NO_PLACE;

		frame->work += VALLEY_WORK + WORD_WORK * frame->lineup->words + TREAD_WORK * frame->treads;
		if (valley.headroom == 0)
			break;
		if (valley.width >= least_width && valley.headroom >= least_height)
			place = choose_place(frame, &valley, least_width, least_height);
		if (place != NO_PLACE)
		{
			put_in_valley(frame, &valley, place);
			continue;
		}
		excess += (double) rise * (double) valley.width;
		if (excess > limit)
			return excess;
		raise_tread(frame, valley.tread, rise);
	}
	return area_left_out(frame);
}
