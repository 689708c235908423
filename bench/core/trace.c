/*
 * trace.c
 *	  Reads a trace from a folder.
 */
#include "trace.h"

#include <math.h>
#include <string.h>

#include "csv.h"
#include "packing/model/catalogue.h"
#include "packing/util/id_map.h"
#include "packing/util/sort.h"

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

/* Prices are read as ticks. The reference capacity is the largest on each axis. */
static Spec
read_catalogue(const char *folder, const char *problem, bool rotate)
{
	FILE *file = open_table(folder, "bins.csv", "type,capacity,price,count");
	BinType *types = NEW_ZEROED(BinType, MAX_TYPES);
	Spec spec = {0};
	Row row = {0};

	while (spec.type_count < MAX_TYPES && read_row(file, &row))
	{
		Spec *one = NEW_ARRAY(Spec, 1);
		BinType *type = &types[spec.type_count];
		Tick count = (Tick) MAX_ITEMS * TICKS_IN_A_UNIT;

		*one = read_spec(problem, row.fields[1], rotate);
		if (spec.type_count == 0)
			spec = *one;
		if (read_ticks(row.fields[2], &type->price, 1) != 1 || one->dims != spec.dims)
			host_fail(FAIL_ARGUMENT, "The type %s of %s cannot be read.", row.fields[0], folder);
		(void) read_ticks(row.fields[3], &count, 1);
		type->capacity = one->capacity;
		type->count = (int32_t) (count / TICKS_IN_A_UNIT);
		for (int axis = 0; axis < spec.dims; axis++)
			spec.capacity[axis] = one->capacity[axis] > spec.capacity[axis] ? one->capacity[axis]
																			: spec.capacity[axis];
		spec.type_count++;
	}
	(void) fclose(file);
	if (spec.type_count == 0)
		host_fail(FAIL_ARGUMENT, "bins.csv of %s lists no type.", folder);
	spec.types = types;
	while (catalogue_highest_price(&spec) > MAX_PRICE)
		for (int32_t at = 0; at < spec.type_count; at++)
			types[at].price = (types[at].price + 9) / 10;
	catalogue_summarise(&spec);
	return spec;
}

/* Also names the folder that has the events, which may be that of a trace beside it. */
static Spec
read_header(const char *folder, char *events_folder)
{
	FILE *file = open_in_folder(folder, "trace.json");
	char json[MAX_LINE];
	char problem[32];
	const char *name;
	bool rotate;

	json[fread(json, 1, sizeof(json) - 1, file)] = '\0';
	(void) fclose(file);
	name = json_value(json, "\"problem\"");
	(void) snprintf(problem, sizeof(problem), "%.*s", (int) strcspn(name, "\""), name);
	name = folder_has(folder, "events.csv") ? NULL : json_value(json, "\"events\"");
	if (name != NULL)
		(void) snprintf(events_folder, MAX_LINE, "%s/../%.*s", folder, (int) strcspn(name, "\""),
						name);
	else
		(void) snprintf(events_folder, MAX_LINE, "%s", folder);
	rotate = json_value(json, "\"rotate\"")[0] == 't';
	if (folder_has(folder, "bins.csv"))
		return read_catalogue(folder, problem, rotate);
	return read_spec(problem, json_value(json, "\"capacity\""), rotate);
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
median_price(const Spec *spec)
{
	SortEntry *prices = NEW_ARRAY(SortEntry, catalogue_size(spec));
	int32_t middle = catalogue_size(spec) / 2;

	for (int32_t type = 0; type < catalogue_size(spec); type++)
		prices[type] = (SortEntry){(uint64_t) catalogue_type(spec, type).price, type};
	sort_entries(prices, catalogue_size(spec));
	return (double) prices[middle].key;
}

static double
least_bound(const Trace *trace)
{
	double longest = 0;

	if (!trace->spec.problem->strip)
		return LEAST_BINS * median_price(&trace->spec);
	for (int32_t at = 0; at < trace->items.count; at++)
		for (int axis = 0; axis < trace->spec.dims; axis++)
			longest = fmax(longest, (double) items_at(&trace->items, at)->extent[axis]);
	return LEAST_STRIP * longest;
}

Trace
read_trace(const char *folder)
{
	char events_folder[MAX_LINE];
	Trace trace = {.spec = read_header(folder, events_folder)};
	FILE *file = open_table(events_folder, "events.csv", "seq,op,item,size");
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
