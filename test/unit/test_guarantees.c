/*
 * test_guarantees.c
 *	  The theorem of docs/guarantees.md, on streams whose optimum is known.
 */
#include <string.h>

#include "cuts.h"
#include "harness.h"
#include "packing/offline/offline.h"
#include "packing/online/online.h"
#include "trials.h"

#define MAX_SOURCES 400
#define MAX_PIECES 4000

/* Every item is a piece of a source: a full bin, or a stretch of strip as long as it is wide. */
typedef struct Stream
{
	Trial *trial;
	Spec spec;
	Referee *referee;
	int sources;
	int pieces_present[MAX_SOURCES];
	int source_of[MAX_PIECES]; /* by handle */
	Tick longest;
	PoolStatus phase_start;
} Stream;

static Stream *
begin_stream(Trial *trial)
{
	Stream *stream = NEW_ZEROED(Stream, 1);
	Spec *spec = &stream->spec;

	*spec = setting_spec(trial->setting);

	/* With more dimensions or a larger epsilon the bound is too wide to fail. */
	if (spec->dims > 4)
		spec->dims = 4;
	if (spec->problem->strip)
		spec->capacity[spec->dims - 1] = MAX_STRIP_LENGTH;
	spec->epsilon = trial->setting.seed % 2 ? 0.02 : 0.1;
	for (int axis = 0; spec->problem->cubes && axis < spec->dims - spec->problem->strip; axis++)
		spec->capacity[axis] = 7560;
	stream->trial = trial;
	stream->referee = trial->referee = referee_create(spec);
	stream->referee->without_twin = true;
	return stream;
}

/* The sources with a piece present hold all items, and exactly so while they are whole. */
static Tick
optimum_at_most(const Stream *stream)
{
	Tick sources = 0;

	for (int source = 0; source < stream->sources; source++)
		sources += stream->pieces_present[source] > 0;
	return stream->spec.problem->strip ? sources * stream->spec.capacity[0] : sources;
}

/* What c and c_off count in: a bin, or the longest item. */
static double
constant_unit(const Stream *stream)
{
	return stream->spec.problem->strip ? (double) stream->longest : 1;
}

static double
cost_bound(const Stream *stream, Tick optimum)
{
	const Spec *spec = &stream->spec;
	const OnlineAlgorithm *online = spec->problem->online(spec);
	bool frugal = spec->strategy == STRATEGY_FRUGAL;
	double ratio = (frugal ? 1 + spec->epsilon : 1) * (spec->problem->gamma(spec) + spec->epsilon);
	double unit = constant_unit(stream);
	double c = frugal ? (spec->problem->strip ? 2 : 1) * unit : 0;
	double c_off = (frugal ? 1 + spec->epsilon : 1) * 2 * unit;

	return (ratio + 2 * (ratio + 1) * online->beta(spec) * spec->epsilon) * (double) optimum +
		   (ratio + 1) * online->c_on(spec, stream->longest) + c + c_off;
}

/* The theorem's premise, which is far tighter than its conclusion. */
static void
expect_good_phase_end(const Stream *stream)
{
	const Spec *spec = &stream->spec;
	const PoolStatus *status = &stream->referee->status;
	double slack = spec->strategy == STRATEGY_FRUGAL ? 1 + spec->epsilon : 1;
	double ratio = (1 + spec->epsilon) * (spec->problem->gamma(spec) + spec->epsilon);
	ItemList items = {.stride = referee_items(stream->referee)->stride};

	if (status->certified)
	{
		EXPECT((double) status->cost <=
				   ratio * (double) status->lower_bound + 2 * constant_unit(stream),
			   "a cost of %lld is not certified by %lld", (long long) status->cost,
			   (long long) status->lower_bound);
		return;
	}
	for (int32_t i = 0; i < status->items; i++)
		items_append_copy(&items, items_at(referee_items(stream->referee), i));
	EXPECT((double) status->cost <= slack * (double) offline_pack(spec, &items, 0).cost,
		   "a cost of %lld is worse than the offline algorithm's", (long long) status->cost);
}

static void
play(Stream *stream, const Request *request)
{
	const PoolStatus *status = &stream->referee->status;
	Tick optimum = optimum_at_most(stream);

	referee_play(stream->referee, request);
	EXPECT(status->lower_bound <= optimum, "a lower bound of %lld, but %lld will do",
		   (long long) status->lower_bound, (long long) optimum);
	EXPECT(status->repack_due || (double) status->cost <= cost_bound(stream, optimum),
		   "a cost of %lld, but %lld will do", (long long) status->cost, (long long) optimum);
	if (status->churned_volume - stream->phase_start.churned_volume >
			stream->spec.epsilon * stream->phase_start.volume * (1 + 1e-9) &&
		stream->referee->report.repack > 0 && !status->repack_due)
	{
		expect_good_phase_end(stream);
		stream->phase_start = *status;
	}
}

static void
add_piece(Stream *stream, Request *request, const Tick *size, int source)
{
	int64_t handle = referee_add_arrival(stream->referee, request, size)->handle;

	EXPECT(handle < MAX_PIECES && source < MAX_SOURCES, "the stream is too long");
	stream->source_of[handle] = source;
	stream->pieces_present[source]++;
	for (int axis = stream->spec.rotate ? 0 : stream->spec.dims - 1; axis < stream->spec.dims;
		 axis++)
		stream->longest = size[axis] > stream->longest ? size[axis] : stream->longest;
}

static void
remove_piece(Stream *stream, Request *request, const PackItem *item)
{
	items_append_copy(&request->departures, item);
	stream->pieces_present[stream->source_of[item->handle]]--;
}

static void
whole_source(const Spec *spec, Tick *size)
{
	memcpy(size, spec->capacity, sizeof(Tick) * (size_t) spec->dims);
	if (spec->problem->strip)
		size[spec->dims - 1] = spec->capacity[0];
}

static ItemList
cut_source(Stream *stream, int32_t count)
{
	const Spec *spec = &stream->spec;
	Random *random = &stream->trial->random;
	Tick size[MAX_DIMS];
	ItemList pieces;

	items_init(&pieces, spec);
	whole_source(spec, size);
	if (spec->problem->cubes)
		cut_into_cubes(spec, size[0], 4 * count, random, &pieces);
	else if (spec->problem->geometric)
		cut_into_boxes(spec, size, (CutStyle) random_below(random, CUT_STYLES), count, random,
					   &pieces);
	else
		for (int32_t left = count; left > 0; left--)
		{
			Tick *extent = items_append(&pieces)->extent;

			for (int axis = 0; axis < spec->dims; axis++)
			{
				extent[axis] =
					left > 1 ? random_below(random, 2 * size[axis] / left + 1) : size[axis];
				size[axis] -= extent[axis];
			}
		}
	return pieces;
}

/* Each piece in a step of its own, unless a request is given to gather them. */
static void
arrive_source(Stream *stream, Request *gathering)
{
	ItemList pieces = cut_source(stream, 2 + (int32_t) random_below(&stream->trial->random, 4));
	int source = stream->sources++;

	for (int32_t i = 0; i < pieces.count; i++)
	{
		Request request = request_create(&stream->spec, ACTION_WRITE);

		add_piece(stream, gathering ? gathering : &request, items_at(&pieces, i)->extent, source);
		if (gathering == NULL)
			play(stream, &request);
	}
}

static void
depart_sources(Stream *stream, int first, int count)
{
	Request request = request_create(&stream->spec, ACTION_WRITE);
	const ItemList *items = referee_items(stream->referee);

	for (int32_t i = 0; i < items->count; i++)
	{
		int source = stream->source_of[items_at(items, i)->handle];

		if (source >= first && source < first + count)
			remove_piece(stream, &request, items_at(items, i));
	}
	play(stream, &request);
}

static void
play_whole_sources(Trial *trial)
{
	Stream *stream = begin_stream(trial);
	Request load = request_create(&stream->spec, ACTION_WRITE);
	int gone = 0;

	for (int i = 0; i < 40; i++)
		arrive_source(stream, &load);
	play(stream, &load);
	for (; gone < 10; gone++)
	{
		arrive_source(stream, NULL);
		depart_sources(stream, gone, 1);
	}
	for (; gone < stream->sources; gone += 5)
		depart_sources(stream, gone, 5);
	EXPECT(stream->referee->status.cost == 0, "an empty pool has a cost");
}

static void
cost_is_bounded_on_pieces_of_full_bins(void)
{
	run_trials(play_whole_sources, 1, 0, 0);
	run_trials(play_whole_sources, 1, WITH_TEXTBOOK, 0);
}

/* So many thousandths of a source, rounded down: a slab of it if that is a valid box. */
static void
share_of_source(const Spec *spec, Tick thousandths, Tick *size)
{
	bool slab = spec->problem->geometric && !spec->problem->cubes;

	whole_source(spec, size);
	for (int axis = slab ? spec->dims - 1 : 0; axis < spec->dims; axis++)
		size[axis] = size[axis] * thousandths / 1000;
}

/*
 * Large items arrive, each with a crumb, and leave again. Without moves each bin
 * would stay open for its crumb, though all crumbs fit one. The next wave is too
 * large for the holes that the last one left.
 */
static void
play_crumbs(Trial *trial)
{
	Stream *stream = begin_stream(trial);
	const Spec *spec = &stream->spec;
	int pairs_in_a_step = spec->strategy == STRATEGY_TEXTBOOK ? 8 : 2;
	Tick size[MAX_DIMS];

	stream->sources = 1;
	for (int wave = 0; wave < 2; wave++)
	{
		Request request = request_create(spec, ACTION_WRITE);
		int first = stream->sources;

		for (int i = 0; i < 48; i++)
		{
			share_of_source(spec, wave == 0 ? 990 : 995, size);
			add_piece(stream, &request, size, stream->sources++);
			share_of_source(spec, wave == 0 ? 10 : 5, size);
			add_piece(stream, &request, size, 0);
			if (i % pairs_in_a_step < pairs_in_a_step - 1)
				continue;
			play(stream, &request);
			request.arrivals.count = 0;
		}
		for (int source = first; source < stream->sources; source += 6)
			depart_sources(stream, source, 6);
	}
}

static void
crumbs_do_not_hold_bins_open(void)
{
	run_trials(play_crumbs, 1, 0, 0);
	run_trials(play_crumbs, 1, WITH_TEXTBOOK, 0);
}

/* Each bin loses its larger half, and what comes next is a little too large for the hole. */
static void
play_near_misses(Trial *trial)
{
	enum
	{
		BINS = 60,
		IN_A_STEP = 4
	};
	Stream *stream = begin_stream(trial);
	const Spec *spec = &stream->spec;
	Request request = request_create(spec, ACTION_WRITE);
	Tick size[MAX_DIMS];

	stream->sources = 3 * BINS;
	for (int i = 0; i < BINS; i++)
	{
		share_of_source(spec, 490, size);
		add_piece(stream, &request, size, i / 2);
		share_of_source(spec, 510, size);
		add_piece(stream, &request, size, BINS + i);
	}
	play(stream, &request);
	share_of_source(spec, 520, size);
	for (int first = 0; first < BINS; first += IN_A_STEP)
	{
		depart_sources(stream, BINS + first, IN_A_STEP);
		request.arrivals.count = 0;
		for (int i = first; i < first + IN_A_STEP; i++)
			add_piece(stream, &request, size, 2 * BINS + i);
		play(stream, &request);
	}
}

static void
holes_that_are_too_small_are_closed(void)
{
	run_trials(play_near_misses, 1, 0, 0);
}

/* Items from "first_new" on are in bins of their own, or beyond the strip's old end. */
static void
expect_new_items_apart(const Referee *referee, int64_t first_new, Tick old_cost)
{
	const Spec *spec = &referee->driver.spec;
	const ItemList *items = referee_items(referee);
	int along = spec->dims - 1;

	for (int32_t i = items->count - 1; i >= 0 && items_at(items, i)->handle >= first_new; i--)
	{
		const PackItem *item = items_at(items, i);

		if (spec->problem->strip)
			EXPECT(item->extent[along] == 0 || item_origin(spec, item)[along] >= old_cost,
				   "item %lld is in the old part", (long long) item->handle);
		else
			for (int32_t old = 0; items_at(items, old)->handle < first_new; old++)
				EXPECT(items_at(items, old)->bin != item->bin, "item %lld is in an old bin",
					   (long long) item->handle);
	}
}

/* The paper's rule, kept apart from the pool's own books. */
static void
play_phases(Trial *trial)
{
	Spec spec = setting_spec(trial->setting);
	Referee *referee = trial->referee = referee_create(&spec);
	const PoolStatus *status = &referee->status;
	PoolStatus start = *status;
	int64_t first_new = 1; /* the first handle of the phase */

	referee->without_twin = true;
	for (int i = 0; i < 40; i++)
	{
		Event event = trial_event(trial);
		Request request;
		double excess;

		event.kind = i < 3 ? EVENT_MASS_ARRIVAL : event.kind % EVENT_CHANGE;
		request = event_request(referee, trial->setting, event);
		referee_play(referee, &request);
		excess = status->churned_volume - start.churned_volume - spec.epsilon * start.volume;
		if (status->repacks > start.repacks)
		{
			EXPECT(excess >= -1e-9 * status->churned_volume, "the phase ended early");
			start = *status;
			first_new = referee->last_handle + 1;
			continue;
		}
		EXPECT(excess <= 1e-9 * status->churned_volume, "the phase goes on too long");
		EXPECT(referee->moves == 0, "something moved inside a phase");

		/* A strip whose end has departed is shorter for the new items too. */
		start.cost = status->cost < start.cost ? status->cost : start.cost;
		expect_new_items_apart(referee, first_new, start.cost);
	}
}

static void
nothing_moves_inside_a_textbook_phase(void)
{
	run_trials(play_phases, 1, WITH_TEXTBOOK, 0);
}

int
main(void)
{
	RUN(cost_is_bounded_on_pieces_of_full_bins);
	RUN(crumbs_do_not_hold_bins_open);
	RUN(holes_that_are_too_small_are_closed);
	RUN(nothing_moves_inside_a_textbook_phase);
	return tests_done();
}
