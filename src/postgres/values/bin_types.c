/*
 * bin_types.c
 *	  Reads, checks and writes a list of bin types.
 */
#include "postgres/values/bin_types.h"

#include "catalog/pg_type.h"
#include "miscadmin.h"
#include "utils/array.h"

#include "packing/model/catalogue.h"
#include "postgres/values/scales.h"

static void __attribute__((noreturn)) refuse_type(const ListedType *type, const char *fault)
{
	spec_error(psprintf("Type \"%s\" %s.", type->name, fault), NULL);
}

static const char *
name_key(const ListedType *type, const char *key)
{
	return psprintf("The %s of type \"%s\"", key, type->name);
}

static const char *
read_name(const JsonbValue *entry, int position)
{
	const JsonbValue *name;

	if (entry->type != jbvBinary || !JsonContainerIsObject(entry->val.binary.data))
		spec_error(psprintf("Entry %d of \"types\" is not a JSON object.", position),
				   "Make the list with the aggregate robustpack.types().");
	name = getKeyJsonValueFromContainer(entry->val.binary.data, "name", (int) strlen("name"), NULL);
	if (name == NULL || name->type != jbvString || name->val.string.len == 0)
		spec_error(
			psprintf("Entry %d of \"types\" needs a \"name\", as a string that is not empty.",
					 position),
			NULL);
	if (name->val.string.len > MAX_TYPE_NAME_BYTES)
		ereport(ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
				errmsg("the name of a bin type may have at most %d bytes", MAX_TYPE_NAME_BYTES),
				errdetail("That of entry %d of \"types\" has %d.", position, name->val.string.len));
	return pnstrdup(name->val.string.val, (size_t) name->val.string.len);
}

/* NULL for a JSON null. */
static Numeric
read_number(const ListedType *type, const char *key, const JsonbValue *value)
{
	if (value->type == jbvNull)
		return NULL;
	if (value->type != jbvNumeric)
		spec_error(psprintf("%s must be a finite number.", name_key(type, key)), NULL);
	return numeric_of(NumericGetDatum(value->val.numeric), NUMERICOID);
}

static void
read_capacity(ListedType *type, const JsonbValue *value)
{
	if (value->type == jbvNull)
		return;
	if (value->type != jbvBinary || !JsonContainerIsArray(value->val.binary.data))
		refuse_type(type, "needs its capacity as a flat array of finite numbers");
	type->sides = (int) JsonContainerSize(value->val.binary.data);
	check_dimension_limit(type->sides, MAX_DIMS);
	type->capacity = palloc(sizeof(Numeric) * (size_t) type->sides);
	for (int axis = 0; axis < type->sides; axis++)
	{
		const JsonbValue *side =
			getIthJsonbValueFromContainer(value->val.binary.data, (uint32) axis);

		if (side->type != jbvNumeric)
			refuse_type(type, "needs its capacity as a flat array of finite numbers");
		type->capacity[axis] = read_number(type, "capacity", side);
	}
}

static ListedType
read_type(const JsonbValue *entry, int position)
{
	ListedType type = {.name = read_name(entry, position)};
	JsonbIterator *iterator = JsonbIteratorInit(entry->val.binary.data);
	JsonbValue value;

	(void) JsonbIteratorNext(&iterator, &value, true);
	while (JsonbIteratorNext(&iterator, &value, true) == WJB_KEY)
	{
		const char *key = key_for_message(&value);

		(void) JsonbIteratorNext(&iterator, &value, true);
		if (strcmp(key, "capacity") == 0)
			read_capacity(&type, &value);
		else if (strcmp(key, "price") == 0)
			type.price = read_number(&type, key, &value);
		else if (strcmp(key, "count") == 0)
			type.count = read_number(&type, key, &value);
		else if (strcmp(key, "max_weight") == 0)
			type.max_weight = read_number(&type, key, &value);
		else if (strcmp(key, "name") != 0)
			spec_error(psprintf("Type \"%s\" has the unknown key \"%s\".", type.name, key),
					   "A type's keys are name, capacity, price, count, max_weight.");
	}
	if (type.price == NULL)
		type.price = int64_to_numeric(1);
	return type;
}

/* A vector may offer nothing on some axes, as a machine without GPUs does. */
static void
check_capacity(const ListedType *type, const Problem *problem)
{
	const char *subject = name_key(type, "capacity");
	int zeros = 0;

	if (type->sides == 0)
		refuse_type(type, "has no capacity");
	for (int axis = 0; axis < type->sides; axis++)
		if (!problem->geometric && numeric_decimal(type->capacity[axis]).digits == 0)
			zeros++;
		else
			check_limit(subject, type->capacity[axis]);
	if (zeros == type->sides)
		refuse_type(type, "has a capacity of 0 on every axis");
}

static void
check_type(const ListedType *type, const Problem *problem)
{
	check_capacity(type, problem);
	check_limit(name_key(type, "price"), type->price);
	if (type->count && whole_number(type->count, MAX_ITEMS) < 0)
		spec_error(psprintf("%s is %s, but must be an integer of at least zero.",
							name_key(type, "count"), numeric_text(type->count)),
				   NULL);
	if (type->max_weight && !problem->geometric)
		spec_error(
			psprintf("Type \"%s\" has a max_weight, which is for bins of boxes.", type->name),
			"Make the weight one more dimension of the vector.");
	if (type->max_weight)
		check_limit(name_key(type, "max_weight"), type->max_weight);
}

static int
compare_types(const void *left, const void *right)
{
	return strcmp(((const ListedType *) left)->name, ((const ListedType *) right)->name);
}

static void
check_neighbours(const ListedType *before, const ListedType *type)
{
	if (compare_types(before, type) == 0)
		refuse_type(type, "is listed twice");
	if (type->sides != before->sides)
		spec_error(
			psprintf("The capacity of type \"%s\" has %d axes, but that of type \"%s\" has %d.",
					 type->name, type->sides, before->name, before->sides),
			NULL);
}

TypeList
types_from_json(Jsonb *json, const Problem *problem)
{
	TypeList types = {.count = (int32) JB_ROOT_COUNT(json)};

	if (problem->strip || problem->cubes)
		spec_error("\"types\" is for the problems \"vector\" and \"bin\".", NULL);
	if (types.count == 0)
		spec_error("\"types\" lists no types at all.", NULL);
	if (types.count > MAX_TYPES)
		ereport(ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
				errmsg("packing spec has too many types"),
				errdetail("It has %d, and may have %d.", types.count, MAX_TYPES));

	types.all = palloc(sizeof(ListedType) * (size_t) types.count);
	for (int32 i = 0; i < types.count; i++)
	{
		types.all[i] = read_type(getIthJsonbValueFromContainer(&json->root, (uint32) i), i + 1);
		check_type(&types.all[i], problem);
		CHECK_FOR_INTERRUPTS();
	}
	qsort(types.all, (size_t) types.count, sizeof(ListedType), compare_types);
	for (int32 i = 1; i < types.count; i++)
		check_neighbours(&types.all[i - 1], &types.all[i]);
	return types;
}

static void
push_if_given(JsonbParseState **state, const char *key, Numeric number)
{
	if (number == NULL)
		return;
	json_push_text(state, WJB_KEY, key);
	json_push_number(state, WJB_VALUE, number);
}

Jsonb *
types_to_json(const TypeList *types)
{
	JsonbParseState *state = NULL;

	(void) pushJsonbValue(&state, WJB_BEGIN_ARRAY, NULL);
	for (const ListedType *type = types->all; type < types->all + types->count; type++)
	{
		(void) pushJsonbValue(&state, WJB_BEGIN_OBJECT, NULL);
		json_push_text(&state, WJB_KEY, "name");
		json_push_text(&state, WJB_VALUE, type->name);
		json_push_text(&state, WJB_KEY, "capacity");
		json_push_numbers(&state, type->capacity, type->sides);
		push_if_given(&state, "price", type->price);
		push_if_given(&state, "count", type->count);
		push_if_given(&state, "max_weight", type->max_weight);
		(void) pushJsonbValue(&state, WJB_END_OBJECT, NULL);
	}
	return JsonbValueToJsonb(pushJsonbValue(&state, WJB_END_ARRAY, NULL));
}

int32
types_find(const TypeList *types, const char *name, size_t length)
{
	int32 low = 0;
	int32 high = types->count;

	while (low < high)
	{
		int32 middle = low + (high - low) / 2;
		const char *listed = types->all[middle].name;
		int order = strncmp(listed, name, length);

		if (order == 0 && strlen(listed) == length)
			return middle;
		if (order < 0)
			low = middle + 1;
		else
			high = middle;
	}
	return -1;
}

Datum
type_capacity_array(const ListedType *type)
{
	Datum sides[MAX_DIMS];

	for (int axis = 0; axis < type->sides; axis++)
		sides[axis] = NumericGetDatum(type->capacity[axis]);
	return PointerGetDatum(
		construct_array(sides, type->sides, NUMERICOID, -1, false, TYPALIGN_INT));
}

static bool
is_whole_at(Numeric number, int scale)
{
	Decimal decimal = numeric_decimal(number);
	bool whole;

	(void) ticks_rounded_down(&decimal, scale, &whole);
	return whole;
}

int
types_price_scale(const TypeList *types, bool *exact)
{
	NumberRange prices = {0};
	int scale = 0;

	for (int32 i = 0; i < types->count; i++)
		range_include(&prices, types->all[i].price);
	while (limit_ticks(prices.greatest, scale) > MAX_PRICE)
		scale--;

	*exact = true;
	for (int32 i = 0; i < types->count; i++)
	{
		while (!is_whole_at(types->all[i].price, scale) &&
			   limit_ticks(prices.greatest, scale + 1) <= MAX_PRICE)
			scale++;
		*exact &= is_whole_at(types->all[i].price, scale);
	}
	for (int32 i = 0; i < types->count; i++)
		if (limit_ticks(types->all[i].price, scale) == 0)
			ereport(ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
					errmsg("prices of the bin types differ too much"),
					errdetail("%s is %s, and the highest is %s.", name_key(&types->all[i], "price"),
							  numeric_text(types->all[i].price), numeric_text(prices.greatest)));
	return scale;
}
