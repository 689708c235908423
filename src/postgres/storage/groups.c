/*
 * groups.c
 *	  Numbering the values of the column "apart" as they are met, and hashing them.
 */
#include "postgres/storage/groups.h"

#include "catalog/pg_type.h"
#include "common/hashfn.h"
#include "parser/parse_coerce.h"
#include "utils/lsyscache.h"

typedef struct GroupNode
{
	KeyNode node;
	int32 group;
	bool is_hashed;
	uint32 hash;
} GroupNode;

typedef struct GroupNumbers
{
	MemoryContext memory;
	KeyMap *by_value;
	List *nodes; /* in order of their numbers */
} GroupNumbers;

GroupNumbers *
group_numbers_create(void)
{
	GroupNumbers *groups = palloc0(sizeof(GroupNumbers));

	groups->memory = CurrentMemoryContext;
	return groups;
}

int32
group_of(Access *access, NullableDatum value)
{
	MemoryContext outer;
	GroupNode *node;

	if (value.isnull)
		return 0;
	outer = MemoryContextSwitchTo(access->groups ? access->groups->memory : access->memory);
	if (access->groups == NULL)
		access->groups = group_numbers_create();
	if (access->groups->by_value == NULL)
	{
		const Table *table = access_table(access, TABLE_PLACEMENTS);
		KeyType type = key_type_of_column(table->relation, table->column[PLACEMENT_APART]);

		access->groups->by_value = key_map_create(&type, sizeof(GroupNode));
	}
	MemoryContextSwitchTo(outer);

	node = key_map_enter(access->groups->by_value, value.value);
	if (node->group == 0)
	{
		MemoryContextSwitchTo(access->groups->memory);
		access->groups->nodes = lappend(access->groups->nodes, node);
		node->group = list_length(access->groups->nodes);
		MemoryContextSwitchTo(outer);
	}
	return node->group;
}

NullableDatum
value_of_group(const Access *access, int32 group)
{
	if (group == 0)
		return ABSENT;
	return PRESENT(((const GroupNode *) list_nth(access->groups->nodes, group - 1))->node.key);
}

/* The server hashes an enum by its OID, which a dump changes. So it does inside other types. */
static bool
hash_outlasts_dump(Oid type)
{
	Oid base = getBaseType(type);
	char kind = get_typtype(base);

	if (kind == TYPTYPE_RANGE)
		return hash_outlasts_dump(get_range_subtype(base));
	if (OidIsValid(get_element_type(base)))
		return hash_outlasts_dump(get_element_type(base));
	return kind == TYPTYPE_BASE && (base == INT4OID || !IsBinaryCoercible(base, OIDOID));
}

static uint32
hash_of_value(const KeyType *type, Datum value)
{
	TypeCacheEntry *entry = lookup_type_cache(type->type, TYPECACHE_HASH_PROC_FINFO);
	KeyWriter writer;
	const text *written;

	if (OidIsValid(entry->hash_proc) && hash_outlasts_dump(type->type))
		return DatumGetUInt32(FunctionCall1Coll(&entry->hash_proc_finfo, type->collation, value));
	key_writer_init(&writer, type->type, CurrentMemoryContext);
	written = key_write(&writer, value);
	return hash_bytes((const unsigned char *) VARDATA_ANY(written),
					  (int) VARSIZE_ANY_EXHDR(written));
}

uint32
hash_of_group(Access *access, int32 group)
{
	const Table *table = access_table(access, TABLE_PLACEMENTS);
	GroupNode *node = list_nth(access->groups->nodes, group - 1);

	if (!node->is_hashed)
	{
		KeyType type = key_type_of_column(table->relation, table->column[PLACEMENT_APART]);

		node->hash = hash_of_value(&type, node->node.key);
		node->is_hashed = true;
	}
	return node->hash;
}
