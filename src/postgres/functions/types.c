/*
 * types.c
 *	  The aggregate types(), which gathers rows into the "types" of a spec.
 *
 * It only writes JSON. What is wrong with a type is left for the spec's check to say.
 */
#include "postgres/functions/call.h"

#include "catalog/pg_type.h"
#include "utils/builtins.h"

#include "postgres/values/keys.h"
#include "postgres/values/sizes.h"

PG_FUNCTION_INFO_V1(robustpack_types_step);
PG_FUNCTION_INFO_V1(robustpack_types_final);

enum
{
	ARGUMENT_STATE,
	ARGUMENT_NAME,
	ARGUMENT_CAPACITY,
	ARGUMENT_PRICE /* and then perhaps the count and the weight limit */
};

static const char *const number_keys[] = {"price", "count", "max_weight"};

typedef struct TypesCall
{
	KeyWriter names;
	SizeType capacity_type;
	Oid number_types[lengthof(number_keys)]; /* UNKNOWNOID for a quoted literal */
} TypesCall;

static int
count_numbers(FunctionCallInfo fcinfo)
{
	return Min(PG_NARGS() - ARGUMENT_PRICE, (int) lengthof(number_keys));
}

static TypesCall *
types_call(FunctionCallInfo fcinfo)
{
	FmgrInfo *function = fcinfo->flinfo;
	TypesCall *call = function->fn_extra;

	if (call)
		return call;
	call = MemoryContextAlloc(function->fn_mcxt, sizeof(TypesCall));
	key_writer_init(&call->names, get_fn_expr_argtype(function, ARGUMENT_NAME), function->fn_mcxt);
	call->capacity_type = size_type_of_argument(fcinfo, ARGUMENT_CAPACITY);
	for (int i = 0; i < count_numbers(fcinfo); i++)
	{
		Oid declared = get_fn_expr_argtype(function, ARGUMENT_PRICE + i);

		call->number_types[i] = declared == UNKNOWNOID ? UNKNOWNOID : number_type(declared);
		if (!OidIsValid(call->number_types[i]))
			ereport(ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
					errmsg("the %s of a bin type cannot be of type %s", number_keys[i],
						   format_type_be(declared)),
					errhint("Use smallint, integer, bigint, numeric, real or double precision."));
	}
	function->fn_extra = call;
	return call;
}

/* JSON has no NaN or infinity, so those become strings, as in to_jsonb(). */
static void
push_any_number(JsonbParseState **state, JsonbIteratorToken token, Datum value, Oid type)
{
	if (type == UNKNOWNOID)
	{
		value =
			DirectFunctionCall3(numeric_in, value, ObjectIdGetDatum(InvalidOid), Int32GetDatum(-1));
		type = NUMERICOID;
	}
	if (decimal_of(value, type).finite)
		json_push_number(state, token, numeric_of(value, type));
	else
		json_push_text(state, token, number_text(value, type));
}

/* An array of arrays becomes [null], which no spec accepts. */
static void
push_capacity(JsonbParseState **state, const SizeType *type, Datum capacity)
{
	Numbers numbers;

	size_numbers(type, capacity, &numbers);
	check_dimension_limit(numbers.count, MAX_DIMS);
	json_push_text(state, WJB_KEY, "capacity");
	(void) pushJsonbValue(state, WJB_BEGIN_ARRAY, NULL);
	for (int i = 0; i < (numbers.nested ? 1 : numbers.count); i++)
		if (numbers.nested || numbers.null[i])
			json_push_number(state, WJB_ELEM, NULL);
		else
			push_any_number(state, WJB_ELEM, numbers.value[i], numbers.type[i]);
	(void) pushJsonbValue(state, WJB_END_ARRAY, NULL);
}

/* A null argument's key is left out. */
static Jsonb *
type_of_row(FunctionCallInfo fcinfo)
{
	TypesCall *call = types_call(fcinfo);
	JsonbParseState *state = NULL;

	(void) pushJsonbValue(&state, WJB_BEGIN_OBJECT, NULL);
	if (!PG_ARGISNULL(ARGUMENT_NAME))
	{
		json_push_text(&state, WJB_KEY, "name");
		json_push_text(&state, WJB_VALUE,
					   text_to_cstring(key_write(&call->names, PG_GETARG_DATUM(ARGUMENT_NAME))));
	}
	if (!PG_ARGISNULL(ARGUMENT_CAPACITY))
		push_capacity(&state, &call->capacity_type, PG_GETARG_DATUM(ARGUMENT_CAPACITY));
	for (int i = 0; i < count_numbers(fcinfo); i++)
		if (!PG_ARGISNULL(ARGUMENT_PRICE + i))
		{
			json_push_text(&state, WJB_KEY, number_keys[i]);
			push_any_number(&state, WJB_VALUE, PG_GETARG_DATUM(ARGUMENT_PRICE + i),
							call->number_types[i]);
		}
	return JsonbValueToJsonb(pushJsonbValue(&state, WJB_END_OBJECT, NULL));
}

static List *
gathered_types(FunctionCallInfo fcinfo)
{
	return PG_ARGISNULL(ARGUMENT_STATE) ? NIL : (List *) PG_GETARG_POINTER(ARGUMENT_STATE);
}

Datum
robustpack_types_step(PG_FUNCTION_ARGS)
{
	MemoryContext memory = aggregate_memory(fcinfo);
	Jsonb *type = type_of_row(fcinfo);
	MemoryContext outer = MemoryContextSwitchTo(memory);
	List *types = lappend(gathered_types(fcinfo), DatumGetJsonbPCopy(JsonbPGetDatum(type)));

	MemoryContextSwitchTo(outer);
	PG_RETURN_POINTER(types);
}

/* No rows give an empty list and not null, so that the spec can say what is missing. */
Datum
robustpack_types_final(PG_FUNCTION_ARGS)
{
	JsonbParseState *state = NULL;
	ListCell *cell;

	(void) pushJsonbValue(&state, WJB_BEGIN_OBJECT, NULL);
	json_push_text(&state, WJB_KEY, "types");
	(void) pushJsonbValue(&state, WJB_BEGIN_ARRAY, NULL);
	foreach (cell, gathered_types(fcinfo))
		json_push_value(&state, WJB_ELEM, lfirst(cell));
	(void) pushJsonbValue(&state, WJB_END_ARRAY, NULL);
	PG_RETURN_JSONB_P(JsonbValueToJsonb(pushJsonbValue(&state, WJB_END_OBJECT, NULL)));
}
