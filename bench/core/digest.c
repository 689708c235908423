/*
 * digest.c
 *	  Prints a digest of every placement and migration that the core makes, without a server.
 *
 * Two commits that print the same lines decide the same, so a change that is
 * meant to alter nothing can show it. Each line also has the figures by which
 * to judge a change that is meant to alter something.
 */
#include <dirent.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "draw.h"
#include "events.h"
#include "harness.h"
#include "packing/model/check.h"
#include "packing/offline/offline.h"
#include "packing/util/id_map.h"
#include "replay.h"
#include "sets.h"
#include "streams.h"

#define NAME_LENGTH 300
#define REQUEST_ROUNDS 8
#define REQUESTS_IN_A_ROUND 50

static const char usage[] =
	"usage: digest [options] [FOLDER]...\n"
	"Without a folder, it runs seeded input for every problem, strategy and scheme. A folder is a\n"
	"trace, a set of instances, or a folder of those.\n"
	"  -o TEXT   only the lines whose names contain the text\n"
	"  -b        pack sets of instances with the effort \"best\"\n"
	"  -k K      only every Kth instance of a set\n";

typedef struct Options
{
	const char *only;
	Effort effort;
	long every;
	char **folders;
} Options;

/* What some offline packings add up to. */
typedef struct Packed
{
	uint64_t digest;
	int instances;
	double cost;
	double lower_bound;
	double gap; /* to the best known cost, or else to the bound */
} Packed;

static bool
wanted(const Options *options, const char *name)
{
	return strstr(name, options->only) != NULL;
}

static void
print_replay(const char *name, const Trace *trace)
{
	Figures figures = replay_trace(trace);

	printf("%-34s %016" PRIx64 "  ratio %.4f  migration %.4f  step %d  item %d  refused %" PRId64
		   "\n",
		   name, figures.digest, figures.mean_ratio, figures.migration_factor,
		   figures.most_moves_in_a_step, figures.most_moves_of_an_item, figures.refused);
}

static void
print_streams(const Options *options, int shape)
{
	for (Variant variant = 0; variant < STREAM_VARIANTS; variant++)
	{
		char name[NAME_LENGTH];
		Trace trace;

		(void) snprintf(name, sizeof(name), "stream/%s/%s", stream_shape_name(shape),
						stream_variant_name(variant));
		if (wanted(options, name) && stream_generate(shape, variant, &trace))
			print_replay(name, &trace);
	}
}

static void
digest_answer(const Answer *answer, void *context)
{
	uint64_t *digest = context;

	*digest = digest_items(*digest, &answer->of_changes.moves);
	*digest = digest_items(*digest, &answer->changed);
	*digest = digest_items(*digest, &answer->outcome.moves);
	*digest = digest_items(*digest, &answer->arrived);
	*digest = hash_mix(*digest, (uint64_t) answer->status.lower_bound);
}

/* Requests of every kind on awkward sizes: resizes, drains, repacks and rebuilds too. */
static void
print_requests(const Options *options, int shape)
{
	Random random = {(uint64_t) shape};
	uint64_t digest = 0;
	int refused = 0;
	char name[NAME_LENGTH];

	(void) snprintf(name, sizeof(name), "requests/shape%d", shape);
	if (!wanted(options, name))
		return;
	for (int round = 0; round < REQUEST_ROUNDS; round++)
	{
		uint64_t bits = random_next(&random);
		Setting setting = {(uint8_t) shape, (uint8_t) (bits & ~WITH_SEARCH), (uint8_t) (bits >> 8),
						   0};
		Spec spec = setting_spec(setting);
		Referee *referee = referee_create(&spec);

		referee->without_twin = true;
		referee->observer = digest_answer;
		referee->observer_context = &digest;
		for (int count = 0; count < REQUESTS_IN_A_ROUND; count++)
		{
			uint64_t seed = random_next(&random);
			Event event = {
				(uint8_t) seed, setting.seed, {(uint8_t) (seed >> 8), (uint8_t) (seed >> 16)}};
			Request request = event_request(referee, setting, event);

			refused += !referee_play(referee, &request);
		}
	}
	printf("%-34s %016" PRIx64 "  refused %d\n", name, digest, refused);
}

static void
pack_case(Case *instance, Packed *packed)
{
	const Spec *spec = &instance->spec;
	Arena *outer = arena_switch(arena_create());
	OfflineResult result =
		offline_pack(spec, &instance->items, offline_work(spec, instance->items.count));
	Tick reference = instance->best_known > 0 ? instance->best_known : result.lower_bound;
	double unit = spec->problem->strip ? TICKS_IN_A_UNIT : 1;

	if (check_items(spec, &instance->items, NULL, NULL) > 0)
		host_fail(FAIL_INTERNAL, "The packing of %s is unsound.", instance->name);
	arena_delete(arena_switch(outer));
	packed->digest = digest_items(packed->digest, &instance->items);
	packed->digest = hash_mix(packed->digest, (uint64_t) result.lower_bound);
	packed->instances++;
	packed->cost += (double) result.cost / unit;
	packed->lower_bound += (double) result.lower_bound / unit;
	packed->gap += reference > 0 ? (double) result.cost / (double) reference - 1 : 0;
}

static void
print_packed(const char *name, const Packed *packed)
{
	if (packed->instances > 0)
		printf("%-34s %016" PRIx64 "  cost %.10g  bound %.10g  gap %.3f%%\n", name, packed->digest,
			   packed->cost, packed->lower_bound, 100 * packed->gap / packed->instances);
}

/* Packs the first items of a stream at once: few, some and many, and many of a few sizes. */
static void
print_offline(const Options *options, int shape, Variant variant, const Scheme *scheme)
{
	static const int32_t counts[][2] = {{12, 12}, {60, 60}, {400, 400}, {2000, 2000}, {2000, 12}};
	Packed packed = {0};
	char name[NAME_LENGTH];
	Trace trace;

	(void) snprintf(name, sizeof(name), "offline/%s/%s", stream_shape_name(shape),
					scheme != NULL			   ? scheme->name
					: variant == VARIANT_PLAIN ? "auto"
											   : stream_variant_name(variant));
	if (!wanted(options, name) || !stream_generate(shape, variant, &trace) ||
		(scheme != NULL && scheme->unsuited(&trace.spec) != NULL))
		return;
	for (size_t at = 0; at < sizeof(counts) / sizeof(counts[0]); at++)
	{
		Case instance = {.name = "a seeded instance", .spec = trace.spec};

		instance.spec.scheme = scheme;
		instance.spec.epsilon = 0.2;
		items_init(&instance.items, &instance.spec);
		for (int32_t item = 0; item < counts[at][0]; item++)
			items_append_copy(&instance.items, items_at(&trace.items, item % counts[at][1]));
		pack_case(&instance, &packed);
	}
	print_packed(name, &packed);
}

static void
print_seeded(const Options *options)
{
	for (int shape = 0; shape < STREAM_SHAPES; shape++)
	{
		Trace plain;

		print_streams(options, shape);
		print_offline(options, shape, VARIANT_PLAIN, NULL);
		print_offline(options, shape, VARIANT_WEIGHTS, NULL);
		print_offline(options, shape, VARIANT_PADDING, NULL);
		(void) stream_generate(shape, VARIANT_PLAIN, &plain);
		for (const Scheme *const *scheme = plain.spec.problem->schemes; *scheme != NULL; scheme++)
			print_offline(options, shape, VARIANT_PLAIN, *scheme);
	}
	for (int shape = 0; shape < SPEC_SHAPES; shape++)
		print_requests(options, shape);
}

static void
print_set(const Options *options, const char *folder, const char *name, bool rotate)
{
	Packed packed = {0};
	char full_name[NAME_LENGTH];
	int count;
	Case *cases = read_set(folder, rotate, &count);

	for (long at = 0; at < count; at += options->every)
	{
		cases[at].spec.effort = options->effort;
		pack_case(&cases[at], &packed);
	}
	(void) snprintf(full_name, sizeof(full_name), "%s%s", name, rotate ? "/rotated" : "");
	print_packed(full_name, &packed);
}

/* Says whether the folder is a trace or a set. Sets with bins of several types are passed over. */
static bool
print_folder(const Options *options, const char *folder)
{
	const char *name = strrchr(folder, '/') != NULL ? strrchr(folder, '/') + 1 : folder;
	bool is_trace = folder_has(folder, "trace.json");
	Arena *outer;

	if (!is_trace && !folder_has(folder, "instances.csv"))
		return false;
	if (!wanted(options, name) || (!is_trace && folder_has(folder, "bins.csv")))
		return true;
	outer = arena_switch(arena_create());
	if (is_trace)
	{
		Trace trace = read_trace(folder);

		print_replay(name, &trace);
	}
	else
	{
		print_set(options, folder, name, false);
		print_set(options, folder, name, true);
	}
	arena_delete(arena_switch(outer));
	return true;
}

static void
print_folders_in(const Options *options, const char *parent)
{
	struct dirent **entries;
	int count = scandir(parent, &entries, NULL, alphasort);
	bool found = false;

	for (int at = 0; at < count; at++)
	{
		char path[MAX_LINE];

		(void) snprintf(path, sizeof(path), "%s/%s", parent, entries[at]->d_name);
		found |= entries[at]->d_name[0] != '.' && print_folder(options, path);
		free(entries[at]);
	}
	if (!found)
		host_fail(FAIL_ARGUMENT, "There is no trace and no set of instances in %s.", parent);
	free(entries);
}

static void
run(void *argument)
{
	const Options *options = argument;

	if (options->folders[0] == NULL)
		print_seeded(options);
	for (char **folder = options->folders; *folder != NULL; folder++)
	{
		for (size_t end = strlen(*folder); end > 1 && (*folder)[end - 1] == '/'; end--)
			(*folder)[end - 1] = '\0';
		if (!print_folder(options, *folder))
			print_folders_in(options, *folder);
	}
}

int
main(int argc, char **argv)
{
	Options options = {.only = "", .effort = EFFORT_BALANCED, .every = 1};
	int letter;

	while ((letter = getopt(argc, argv, "o:bk:")) != -1)
	{
		if (letter == 'o')
			options.only = optarg;
		else if (letter == 'b')
			options.effort = EFFORT_BEST;
		else if (letter != 'k' || (options.every = strtol(optarg, NULL, 10)) < 1)
		{
			(void) fputs(usage, stderr);
			return 2;
		}
	}
	options.folders = argv + optind;
	(void) setvbuf(stdout, NULL, _IOLBF, 0);
	if (host_try(run, &options) == NO_FAILURE)
		return 0;
	(void) fprintf(stderr, "%s\n", host_last_failure());
	return 1;
}
