/*
 * test_online.c
 *	  The online algorithms: sound, within their bounds, and safe on damaged notes.
 */
#include <string.h>

#include "draw.h"
#include "harness.h"
#include "packing/model/check.h"
#include "packing/online/online.h"
#include "packing/problems/problems.h"

#define NOTE_BUCKETS 4093
#define EARLIER_COST 7 /* what the packing took before the phase */

typedef struct Note
{
	struct Note *next;
	int64_t key;
	int count;
	Tick ticks[];
} Note;

typedef struct Phase
{
	OnlineContext context;
	Spec spec;
	const OnlineAlgorithm *algorithm;
	ItemList items;
	Tick asked;
	double volume;
	Tick longest;
	int64_t notes_read;
	Random *damage; /* if set, spoils some of what is read */
	Note *buckets[NOTE_BUCKETS];
} Phase;

static int32_t
open_bin(OnlineContext *context)
{
	return (int32_t) (EARLIER_COST + ++((Phase *) context)->asked);
}

static Tick
extend_strip(OnlineContext *context, Tick length)
{
	Phase *phase = (Phase *) context;

	if (length > MAX_STRIP_LENGTH - EARLIER_COST - phase->asked)
		host_fail(FAIL_LIMIT, "The strip is too long.");
	phase->asked += length;
	return EARLIER_COST + phase->asked - length;
}

static Note **
find_note(OnlineContext *context, int64_t key)
{
	Note **link;

	EXPECT(key >= 0 && key < MAX_NOTE_KEY, "key %lld", (long long) key);
	link = &((Phase *) context)->buckets[key % NOTE_BUCKETS];
	while (*link && (*link)->key != key)
		link = &(*link)->next;
	return link;
}

static bool
read_note(OnlineContext *context, int64_t key, Tick *ticks, int count)
{
	const Tick wrong[] = {INT64_MIN, -1, 0, 17, MAX_ITEMS, MAX_STRIP_LENGTH, INT64_MAX};
	Phase *phase = (Phase *) context;
	const Note *note = *find_note(context, key);

	phase->notes_read++;
	if (note == NULL)
		return false;
	if (note->count != count)
		host_fail(FAIL_DAMAGED, "A note has another length.");
	memcpy(ticks, note->ticks, sizeof(Tick) * (size_t) count);
	if (phase->damage && random_below(phase->damage, 8) == 0)
	{
		int64_t at = random_below(phase->damage, count);

		ticks[at] = wrong[random_below(phase->damage, 7)];
	}
	return true;
}

static void
drop_note(OnlineContext *context, int64_t key)
{
	Note **link = find_note(context, key);
	Note *note = *link;

	if (note)
		*link = note->next;
	host_free(note);
}

static void
write_note(OnlineContext *context, int64_t key, const Tick *ticks, int count)
{
	Note *note = host_alloc(sizeof(Note) + sizeof(Tick) * (size_t) count);

	EXPECT(count > 0 && count <= MAX_NOTE_TICKS, "%d ticks", count);
	*note = (Note){.key = key, .count = count};
	memcpy(note->ticks, ticks, sizeof(Tick) * (size_t) count);
	drop_note(context, key);
	*find_note(context, key) = note;
}

static Phase *
begin_phase(Spec spec)
{
	Phase *phase = NEW_ZEROED(Phase, 1);

	phase->context = (OnlineContext){open_bin, extend_strip, read_note, write_note, drop_note};
	phase->spec = spec;
	phase->algorithm = spec.problem->online(&spec);
	items_init(&phase->items, &spec);
	return phase;
}

static const PackItem *
place(Phase *phase, const Tick *size)
{
	const Spec *spec = &phase->spec;
	PackItem *item = items_append(&phase->items);

	memcpy(item->extent, size, sizeof(Tick) * (size_t) spec->dims);
	phase->algorithm->place(spec, &phase->context, item);
	EXPECT(memcmp(item->extent, size, sizeof(Tick) * (size_t) spec->dims) == 0, "it was turned");
	phase->volume += spec_volume(spec, size);
	if (size[spec->dims - 1] > phase->longest)
		phase->longest = size[spec->dims - 1];
	return item;
}

static void
place_within_bound(Phase *phase, const Tick *size)
{
	const Spec *spec = &phase->spec;
	const OnlineAlgorithm *algorithm = phase->algorithm;
	const PackItem *item = place(phase, size);
	double bound = algorithm->beta(spec) * phase->volume + algorithm->c_on(spec, phase->longest);
	Tick length = spec->problem->strip ? size[spec->dims - 1] : 1;
	Tick start = spec->problem->strip ? item_origin(spec, item)[spec->dims - 1] : item->bin - 1;

	EXPECT((double) phase->asked <= bound, "%s in %d-D took %lld of %g", algorithm->name,
		   spec->dims, (long long) phase->asked, bound);
	EXPECT(length == 0 || (start >= EARLIER_COST && start + length <= EARLIER_COST + phase->asked),
		   "%s built where it had not asked", algorithm->name);
}

/* A run of one size is what makes rounding cost the most. */
static void
run_stream(Random *random, int shape, SizeKind kind, int run_length)
{
	Phase *phase = begin_phase(draw_spec(random, shape));
	Tick size[MAX_DIMS] = {0};

	for (int i = 0; i < 200; i++)
	{
		if (i % run_length == 0)
			draw_size(random, &phase->spec, kind, size);
		place_within_bound(phase, size);
	}
	EXPECT(check_items(&phase->spec, &phase->items, NULL, NULL) == 0, "%s in %d-D, sizes %d",
		   phase->algorithm->name, phase->spec.dims, kind);
}

static void
streams_are_sound_and_within_the_bound(void)
{
	Random random = {1};

	for (int shape = 0; shape < SPEC_SHAPES; shape++)
		for (int kind = 0; kind < SIZE_KINDS; kind++)
		{
			run_stream(&random, shape, (SizeKind) kind, 1);
			run_stream(&random, shape, (SizeKind) kind, 7);
			run_stream(&random, shape, (SizeKind) kind, 200);
		}
}

static void
exact_halves_waste_nothing(void)
{
	const Problem *const geometric[] = {&bin_problem, &cube_bin_problem, &strip_problem,
										&cube_strip_problem};

	for (int i = 0; i < 4; i++)
		for (int dims = 2; dims <= 4; dims++)
		{
			Spec spec = {.problem = geometric[i], .dims = dims, .capacity = {40, 40, 40, 40}};
			Phase *phase;

			if (spec.problem->strip)
				spec.capacity[dims - 1] = MAX_STRIP_LENGTH;
			phase = begin_phase(spec);
			for (int cube = 0; cube < 1 << (2 * dims); cube++)
				place_within_bound(phase, (Tick[]){10, 10, 10, 10});
			EXPECT(phase->asked == (spec.problem->strip ? 40 : 1), "%s", phase->algorithm->name);
		}
}

static void
square_like_item_leaves_the_open_row_alone(void)
{
	Phase *phase = begin_phase((Spec){.problem = &bin_problem, .dims = 2, .capacity = {100, 100}});
	int32_t row = place(phase, (Tick[]){40, 90})->bin;

	EXPECT(place(phase, (Tick[]){70, 90})->bin != row, "it does not fit there");
	EXPECT(place(phase, (Tick[]){90, 40})->bin != row, "wide items have bins of their own");
	EXPECT(place(phase, (Tick[]){50, 90})->bin == row, "the row is still open");
}

static void
half_width_is_wide(void)
{
	Spec spec = {.problem = &strip_problem, .dims = 2, .capacity = {100, MAX_STRIP_LENGTH}};
	Phase *phase = begin_phase(spec);

	place(phase, (Tick[]){50, 30});
	place(phase, (Tick[]){50, 30});
	EXPECT(phase->asked == 60, "both are stacked");
	place(phase, (Tick[]){49, 300});
	place(phase, (Tick[]){49, 201});
	EXPECT(phase->asked == 460, "both share a shelf four widths long");
}

static bool
take_room(Tick *room, const Tick *size, int dims)
{
	for (int axis = 0; axis < dims; axis++)
		if (size[axis] > room[axis])
			return false;
	for (int axis = 0; axis < dims; axis++)
		room[axis] -= size[axis];
	return true;
}

static void
vectors_go_to_the_first_bin_that_fits(void)
{
	Random random = {2};

	for (int round = 0; round < 12; round++)
	{
		Phase *phase = begin_phase(draw_spec(&random, round % 3));
		Spec *rooms = NEW_ARRAY(Spec, 900);
		Tick size[MAX_DIMS];

		for (int i = 0; i < 900; i++)
		{
			int first = 0;

			rooms[i] = phase->spec;
			draw_size(&random, &phase->spec, round < 6 ? SIZES_UNIFORM : SIZES_MIXED, size);
			while (!take_room(rooms[first].capacity, size, phase->spec.dims))
				first++;
			EXPECT(place(phase, size)->bin == EARLIER_COST + 1 + first, "round %d", round);
		}
	}
}

static void
full_bins_are_not_read(void)
{
	Spec spec = {.problem = &vector_problem, .dims = 2, .capacity = {100, 100}};
	Phase *phase = begin_phase(spec);

	for (int i = 0; i < 5000; i++)
		place(phase, i % 2 ? (Tick[]){95, 10} : (Tick[]){10, 95});
	EXPECT(phase->asked == 5000, "no two share a bin");
	EXPECT(phase->notes_read < 6 * 5000, "%lld notes", (long long) phase->notes_read);
}

static void
place_on_damaged_notes(void *argument)
{
	Phase *phase = argument;
	Tick size[MAX_DIMS];

	for (int i = 0; i < 100; i++)
	{
		draw_size(phase->damage, &phase->spec, SIZES_MIXED, size);
		phase->items.count = 0;
		place(phase, size);
		EXPECT(check_items(&phase->spec, &phase->items, NULL, NULL) == 0, "it lies outside");
	}
}

static void
damaged_notes_fail_cleanly(void)
{
	Random random = {3};

	for (int round = 0; round < 30 * SPEC_SHAPES; round++)
	{
		Phase *phase = begin_phase(draw_spec(&random, round % SPEC_SHAPES));
		int result;

		phase->damage = &random;
		result = host_try(place_on_damaged_notes, phase);
		EXPECT(result == NO_FAILURE || result == FAIL_DAMAGED, "round %d ended in %d", round,
			   result);
	}
}

int
main(void)
{
	RUN(streams_are_sound_and_within_the_bound);
	RUN(exact_halves_waste_nothing);
	RUN(square_like_item_leaves_the_open_row_alone);
	RUN(half_width_is_wide);
	RUN(vectors_go_to_the_first_bin_that_fits);
	RUN(full_bins_are_not_read);
	RUN(damaged_notes_fail_cleanly);
	return tests_done();
}
