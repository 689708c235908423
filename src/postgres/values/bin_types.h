/*
 * bin_types.h
 *	  The list under a spec's key "types", in the user's own numbers.
 */
#ifndef POSTGRES_BIN_TYPES_H
#define POSTGRES_BIN_TYPES_H

#include "postgres/values/options.h"

#define MAX_TYPE_NAME_BYTES 1000

typedef struct ListedType
{
	const char *name;
	int sides;
	Numeric *capacity;
	Numeric price;
	Numeric count;		/* NULL for any number */
	Numeric max_weight; /* NULL if the type has none of its own */
} ListedType;

/* In the order of strcmp() on the names, which is also that of Spec.types. */
typedef struct TypeList
{
	int32 count;
	ListedType *all;
} TypeList;

/* Reads a JSON array. Fails with 22023, naming the type, unless the list suits the problem. */
extern TypeList types_from_json(Jsonb *json, const Problem *problem);

/* The same list gives the same JSON, however it was written. */
extern Jsonb *types_to_json(const TypeList *types);

/* The number of the type with that name, or -1. The name need not end in a zero byte. */
extern int32 types_find(const TypeList *types, const char *name, size_t length);

/* A type's capacity as a numeric[]. */
extern Datum type_capacity_array(const ListedType *type);

/*
 * The least power of ten that makes every price whole, or else the greatest that
 * keeps them all within MAX_PRICE. "exact" says which.
 */
extern int types_price_scale(const TypeList *types, bool *exact);

#endif
