/*
 * trace.c
 *	  Reads a trace from a folder.
 */
#include "trace.h"

#include <math.h>
#include <string.h>

#include "csv.h"
#include "packing/util/id_map.h"

#define LEAST_BINS 20
#define LEAST_STRIP 10 /* times the longest side of any item */

/* Where the value of a key begins, in a flat JSON object. */
static const char *
json_value(const char *json, const char *quoted_key)
{
	const char *at = strstr(json, quoted_key);

	if (at == NULL)
		host_fail(FAIL_ARGUMENT, "trace.json has no key %s.", quoted_key);
	at += strlen(quoted_key);
	return at + strspn(at, ": \t\r\n\"");
}

static Spec
read_header(const char *folder)
{
	FILE *file = open_in_folder(folder, "trace.json");
	char json[MAX_LINE];
	char problem[32];
	const char *name;

	json[fread(json, 1, sizeof(json) - 1, file)] = '\0';
	(void) fclose(file);
	name = json_value(json, "\"problem\"");
	(void) snprintf(problem, sizeof(problem), "%.*s", (int) strcspn(name, "\""), name);
	return read_spec(problem, json_value(json, "\"capacity\""),
					 json_value(json, "\"rotate\"")[0] == 't');
}

static int64_t
hash_key(const char *key)
{
	uint64_t hash = 1;

	for (; *key != '\0'; key++)
		hash = hash_mix(hash, (unsigned char) *key);
	return (int64_t) (hash | 1);
}

static double
least_bound(const Trace *trace)
{
	double longest = 0;

	if (!trace->spec.problem->strip)
		return LEAST_BINS;
	for (int32_t at = 0; at < trace->items.count; at++)
		for (int axis = 0; axis < trace->spec.dims; axis++)
			longest = fmax(longest, (double) items_at(&trace->items, at)->extent[axis]);
	return LEAST_STRIP * longest;
}

Trace
read_trace(const char *folder)
{
	Trace trace = {.spec = read_header(folder)};
	FILE *file = open_table(folder, "events.csv", "seq,op,item,size");
	IdMap present = id_map_create(); /* each item's index, plus one */
	Row row = {0};

	trace.spec.effort = EFFORT_BALANCED;
	items_init(&trace.items, &trace.spec);
	while (read_row(file, &row))
	{
		IdSlot *slot = id_map_enter(&present, hash_key(row.fields[2]));
		bool arrives = row.fields[1][0] == '+';

		if (arrives != (slot->number == 0))
			host_fail(FAIL_ARGUMENT, "In event %s of %s, item %s %s.", row.fields[0], folder,
					  row.fields[2], arrives ? "arrives twice" : "leaves but is not there");
		if (arrives)
			read_item(&trace.spec, row.fields[3], folder, &trace.items);
		indexes_append(&trace.events, arrives ? trace.items.count - 1 : (int32_t) slot->number - 1);
		slot->number = arrives ? trace.items.count : 0;
	}
	(void) fclose(file);
	trace.least_bound = least_bound(&trace);
	return trace;
}
