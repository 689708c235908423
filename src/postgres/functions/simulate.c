/*
 * simulate.c
 *	  The aggregates over an event log: simulate() runs it, and changes() gathers it.
 */
#include "postgres/functions/summary.h"

#include "catalog/pg_type.h"
#include "common/hashfn.h"
#include "utils/array.h"
#include "utils/datum.h"
#include "utils/memutils.h"

#include "packing/pool/simulation.h"
#include "postgres/host/operation.h"
#include "postgres/pools/pool_rows.h"
#include "postgres/values/keys.h"

PG_FUNCTION_INFO_V1(robustpack_simulate_step);
PG_FUNCTION_INFO_V1(robustpack_simulate_final);
PG_FUNCTION_INFO_V1(robustpack_changes_step);
PG_FUNCTION_INFO_V1(robustpack_changes_final);

typedef struct EventCall
{
	KeyWriter keys;
	SizeType size_type;
	TupleDesc change_type;
} EventCall;

typedef struct PresentItem
{
	text *key;
	int64 handle;
} PresentItem;

typedef struct Replay
{
	MemoryContext memory;
	Jsonb *spec;
	Settings settings;
	Simulation *simulation;
	HTAB *present;
	Summary summary;
} Replay;

static EventCall *
event_call(FunctionCallInfo fcinfo)
{
	FmgrInfo *function = fcinfo->flinfo;
	EventCall *call = function->fn_extra;

	if (call)
		return call;
	call = MemoryContextAlloc(function->fn_mcxt, sizeof(EventCall));
	key_writer_init(&call->keys, get_fn_expr_argtype(function, 1), function->fn_mcxt);
	call->size_type = size_type_of_argument(fcinfo, 2);
	call->change_type = own_type(fcinfo, "change");
	function->fn_extra = call;
	return call;
}

static text *
event_key(FunctionCallInfo fcinfo)
{
	if (PG_ARGISNULL(1))
		report_null_item();
	return key_write(&event_call(fcinfo)->keys, PG_GETARG_DATUM(1));
}

static uint32
hash_key(const void *entry, Size size)
{
	const text *key = ((const PresentItem *) entry)->key;

	(void) size;
	return hash_bytes((const unsigned char *) VARDATA_ANY(key), (int) VARSIZE_ANY_EXHDR(key));
}

static int
match_keys(const void *left, const void *right, Size size)
{
	(void) size;
	return !datum_image_eq(PointerGetDatum(((const PresentItem *) left)->key),
						   PointerGetDatum(((const PresentItem *) right)->key), false, -1);
}

static Replay *
begin_replay(MemoryContext parent, Jsonb *spec)
{
	MemoryContext memory =
		AllocSetContextCreate(parent, "robustpack replay", ALLOCSET_START_SMALL_SIZES);
	MemoryContext outer = MemoryContextSwitchTo(memory);
	Replay *replay = palloc(sizeof(Replay));
	HASHCTL control = {.keysize = sizeof(text *),
					   .entrysize = sizeof(PresentItem),
					   .hash = hash_key,
					   .match = match_keys,
					   .hcxt = memory};

	replay->memory = memory;
	replay->spec = DatumGetJsonbPCopy(JsonbPGetDatum(spec));
	settings_from_json(&replay->settings, replay->spec);
	replay->simulation = simulation_create(&replay->settings.spec);
	replay->present = hash_create("robustpack items", 8, &control,
								  HASH_ELEM | HASH_FUNCTION | HASH_COMPARE | HASH_CONTEXT);
	summary_begin(&replay->summary, simulation_status(replay->simulation));
	MemoryContextSwitchTo(outer);
	return replay;
}

static void
replay_departure(Replay *replay, text *key)
{
	const PresentItem *item = hash_search(replay->present, &key, HASH_REMOVE, NULL);

	if (item == NULL)
		return;
	pfree(item->key);
	simulation_depart(replay->simulation, item->handle);
}

static void
replay_arrival(Replay *replay, text *key, const SizeType *type, NullableDatum size)
{
	ItemBuffer buffer;
	const SizeFault *fault = size_read_datum(&replay->settings, type, size, NULL, &buffer.item);
	PresentItem *item;
	bool found;

	if (fault)
		size_fail(fault, text_label(key));
	item = hash_search(replay->present, &key, HASH_ENTER, &found);
	if (found)
		report_duplicate_item(text_label(key));
	item->key = memcpy(MemoryContextAlloc(replay->memory, VARSIZE_ANY(key)), key, VARSIZE_ANY(key));
	item->handle = simulation_arrive(replay->simulation, &buffer.item);
}

/* Only an arrival can fail for want of a bin. */
static const char *
name_arrival(const Operation *operation, int64 handle)
{
	(void) handle;
	return text_label(operation->item_context);
}

Datum
robustpack_simulate_step(PG_FUNCTION_ARGS)
{
	MemoryContext memory = aggregate_memory(fcinfo);
	Jsonb *spec = spec_of_datum(fcinfo->args[3]);
	Replay *replay = PG_ARGISNULL(0) ? begin_replay(memory, spec) : (Replay *) PG_GETARG_POINTER(0);
	text *key = event_key(fcinfo);
	Operation operation;

	check_same_spec(replay->spec, spec);
	operation_begin(&operation, NULL, replay->memory);
	operation.has_types = replay->settings.types.count > 0;
	operation.item_name = name_arrival;
	operation.item_context = key;
	if (PG_ARGISNULL(2))
		replay_departure(replay, key);
	else
		replay_arrival(replay, key, &event_call(fcinfo)->size_type, fcinfo->args[2]);
	summary_count_event(&replay->summary, &replay->settings, simulation_status(replay->simulation));
	operation_end(&operation);
	PG_RETURN_POINTER(replay);
}

Datum
robustpack_simulate_final(PG_FUNCTION_ARGS)
{
	const Replay *replay = (Replay *) PG_GETARG_POINTER(0);

	return summary_row(&replay->summary, &replay->settings,
					   pool_exact_cost(&replay->settings, simulation_pool(replay->simulation)),
					   result_type(fcinfo, "summary"));
}

/* What is wrong with its numbers is left for apply() to say, which knows the spec. */
static Datum
size_as_numerics(const SizeType *type, Datum size, const text *key)
{
	Numbers numbers;

	size_numbers(type, size, &numbers);
	if (numbers.nested || numbers.count > MAX_NUMBERS)
		size_fail(&(SizeFault){.sqlstate = ERRCODE_INVALID_PARAMETER_VALUE,
							   .detail = numbers.nested
											 ? "The size is an array of arrays."
											 : "The size is longer than any spec allows."},
				  text_label(key));
	for (int i = 0; i < numbers.count; i++)
		if (!numbers.null[i])
			numbers.value[i] = NumericGetDatum(numeric_of(numbers.value[i], numbers.type[i]));
	return PointerGetDatum(construct_md_array(numbers.value, numbers.null, 1, &numbers.count,
											  (int[]){1}, NUMERICOID, -1, false, TYPALIGN_INT));
}

Datum
robustpack_changes_step(PG_FUNCTION_ARGS)
{
	MemoryContext memory = aggregate_memory(fcinfo);
	const EventCall *call = event_call(fcinfo);
	RowArray *changes = PG_ARGISNULL(0) ? NULL : (RowArray *) PG_GETARG_POINTER(0);
	const text *key = event_key(fcinfo);
	NullableDatum fields[2] = {PRESENT(PointerGetDatum(key)), ABSENT};
	Operation operation;

	if (changes == NULL)
	{
		MemoryContext outer = MemoryContextSwitchTo(memory);

		changes = palloc(sizeof(RowArray));
		row_array_init(changes, call->change_type);
		MemoryContextSwitchTo(outer);
	}
	if (!PG_ARGISNULL(2))
		fields[1] = PRESENT(size_as_numerics(&call->size_type, PG_GETARG_DATUM(2), key));
	operation_begin(&operation, NULL, memory);
	row_array_append(changes, make_row(call->change_type, fields));
	operation_end(&operation);
	PG_RETURN_POINTER(changes);
}

Datum
robustpack_changes_final(PG_FUNCTION_ARGS)
{
	const RowArray *changes = (RowArray *) PG_GETARG_POINTER(0);

	return datumCopy(PointerGetDatum(changes->bytes), false, -1);
}
