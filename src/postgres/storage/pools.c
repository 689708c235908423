/*
 * pools.c
 *	  The pools that a transaction has locked, and the core's state of each.
 */
#include "postgres/storage/pools.h"

#include "access/xact.h"
#include "utils/snapmgr.h"

#include "postgres/storage/placements.h"
#include "postgres/tables/row_versions.h"

/*
 * Opening a pool again costs about as much as a write. So many stay open whatever their size, and
 * more while they fit in so many bytes. Together they may take a quarter of robustpack.max_memory,
 * which leaves the rest to the write.
 */
#define POOLS_KEPT_OPEN 256
#define BYTES_KEPT_OPEN ((size_t) 32 * 1024 * 1024)
#define OPEN_MEMORY_DIVISOR 4

/* What the transaction keeps of one packing. */
typedef struct LockedPools
{
	const Packing *packing;
	MemoryContext memory;
	KeyMap *pools;
	struct GroupNumbers *groups;
	dlist_head open; /* the least recently used first */
	int open_count;
	size_t open_bytes;

	struct LockedPools *next;
	MemoryContextCallback at_end;
} LockedPools;

static LockedPools *transaction_pools;

static void
forget_pools(void *argument)
{
	LockedPools *gone = argument;
	LockedPools **link = &transaction_pools;

	while (*link != gone)
		link = &(*link)->next;
	*link = gone->next;
}

/* What was kept under an earlier description of the packing is of no more use. */
static LockedPools *
find_locked_pools(const Packing *packing)
{
	for (LockedPools *locked = transaction_pools; locked; locked = locked->next)
	{
		if (locked->packing == packing)
			return locked;
		if (strcmp(locked->packing->entry.name, packing->entry.name) == 0)
		{
			MemoryContextDelete(locked->memory);
			break;
		}
	}
	return NULL;
}

static LockedPools *
locked_pools(Access *access)
{
	LockedPools *locked = find_locked_pools(access->packing);

	if (locked == NULL)
	{
		KeyType type = access_pool_type(access);
		MemoryContext memory = AllocSetContextCreate(TopTransactionContext, "robustpack pools",
													 ALLOCSET_DEFAULT_SIZES);
		MemoryContext outer = MemoryContextSwitchTo(memory);

		locked = palloc(sizeof(LockedPools));
		*locked = (LockedPools){
			.packing = access->packing,
			.memory = memory,
			.pools = key_map_create(&type, sizeof(StoredPool)),
			.groups = group_numbers_create(),
			.next = transaction_pools,
			.at_end = {.func = forget_pools, .arg = locked},
		};
		dlist_init(&locked->open);
		MemoryContextRegisterResetCallback(memory, &locked->at_end);
		transaction_pools = locked;
		MemoryContextSwitchTo(outer);
	}
	access->groups = locked->groups;
	return locked;
}

/* The store keeps what it knows. */
static void
close_core(Access *access, StoredPool *pool)
{
	if (pool->memory == NULL)
		return;
	if (access->operation.writing)
	{
		LockedPools *locked = locked_pools(access);

		dlist_delete(&pool->open_link);
		locked->open_count--;
		locked->open_bytes -= pool->bytes;
		pool->bytes = 0;
	}
	if (access->operation.pool_memory == pool->memory)
		access->operation.pool_memory = NULL;
	MemoryContextDelete(pool->memory);
	pool->memory = NULL;
	pool->core = NULL;
}

/* Between our statements others may update a table that has added columns. */
static bool
records_stay_put(Access *access)
{
	return access->operation.writing && !access_table(access, TABLE_SPACE)->has_added_columns;
}

void
stored_pool_close(Access *access, StoredPool *pool)
{
	close_core(access, pool);
	pool_store_reset(&pool->store, records_stay_put(access) ? locked_pools(access)->memory : NULL);
}

/* While our version of the row stands, nothing was rolled back and we hold its lock. */
static bool
is_as_we_left_it(Access *access, StoredPool *pool)
{
	TupleTableSlot *row;

	if (!TransactionIdIsValid(pool->writer) || !records_stay_put(access))
		return false;
	row = row_fetch(access_table(access, TABLE_POOLS), &pool->row, SnapshotSelf);
	return row != NULL && row_creator(row) == pool->writer;
}

static void
adopt_row(Access *access, StoredPool *pool, TupleTableSlot *row, MemoryContext memory)
{
	KeyType type = access_pool_type(access);
	Datum value = row_required(access_table(access, TABLE_POOLS), row, FIELD_POOL);

	if (!key_identical(&type, value, pool->node.key))
	{
		MemoryContext outer = MemoryContextSwitchTo(memory);

		pool->node.key = key_copy(&type, value);
		MemoryContextSwitchTo(outer);
	}
	pool->row = row->tts_tid;
}

StoredPool *
stored_pool_lock(Access *access, Datum value)
{
	LockedPools *locked = locked_pools(access);
	StoredPool *pool = key_map_enter(locked->pools, value);
	TupleTableSlot *row;

	if (!access->pooled)
		lock_only_pool(access->packing);
	if (is_as_we_left_it(access, pool))
		return pool;
	close_core(access, pool);
	pool->writer = InvalidTransactionId;
	row = pool_row_lock(access, value);

	/* A version of our own shows that we have held the lock since we wrote it. */
	if (!TransactionIdIsCurrentTransactionId(row_creator(row)) || !pool->store.directory_parent)
		stored_pool_close(access, pool);
	if (TransactionIdIsCurrentTransactionId(row_creator(row)))
		pool_store_follow_rollbacks(&pool->store, row_creator(row));
	adopt_row(access, pool, row, locked->memory);
	access_expire_snapshot(access);
	return pool;
}

StoredPool *
stored_pool_find(Access *access, Datum value)
{
	TupleTableSlot *row = pool_row_find(access, value);
	StoredPool *pool = palloc0(sizeof(StoredPool));

	if (row == NULL)
		host_fail(FAIL_DAMAGED, "A pool has no row in table \"%s\".",
				  RelationGetRelationName(access_table(access, TABLE_POOLS)->relation));
	pool->node.key = value;
	pool_store_reset(&pool->store, NULL);
	adopt_row(access, pool, row, CurrentMemoryContext);
	return pool;
}

static void
make_memory(Access *access, StoredPool *pool)
{
	LockedPools *locked = access->operation.writing ? locked_pools(access) : NULL;

	pool->memory = AllocSetContextCreate(locked ? locked->memory : access->memory,
										 "robustpack pool", ALLOCSET_DEFAULT_SIZES);
	if (locked)
	{
		dlist_push_tail(&locked->open, &pool->open_link);
		locked->open_count++;
	}
}

/* The pool that is about to be used goes last. All are saved, since only one at a time is in use.
 */
static void
close_surplus_pools(Access *access, StoredPool *wanted)
{
	LockedPools *locked = locked_pools(access);

	if (wanted->memory)
		dlist_move_tail(&locked->open, &wanted->open_link);
	while (locked->open_bytes > memory_limit() / OPEN_MEMORY_DIVISOR ||
		   (locked->open_count > POOLS_KEPT_OPEN && locked->open_bytes > BYTES_KEPT_OPEN))
		close_core(access, dlist_head_element(StoredPool, open_link, &locked->open));
}

/* From here the core may differ from the row, and an error leaves it to be thrown away. */
static void
start_using(Access *access, StoredPool *pool)
{
	if (access->operation.writing)
		close_surplus_pools(access, pool);
	if (pool->memory == NULL)
		make_memory(access, pool);
	pool->writer = InvalidTransactionId;
	pool_store_use(&pool->store, access, pool_value(pool));
	access->operation.pool_memory = access->operation.writing ? pool->memory : NULL;
}

static TupleTableSlot *
fetch_row(Access *access, StoredPool *pool)
{
	Table *pools = access_table(access, TABLE_POOLS);
	TupleTableSlot *row = access->operation.writing
							  ? row_fetch_newest(pools, pool->row)
							  : row_fetch(pools, &pool->row, access->snapshot);

	if (row == NULL)
		elog(ERROR, "a pool's row has left the snapshot that it was read under");
	return row;
}

static void
check_pool_is_new(Access *access, const StoredPool *pool)
{
	if (cursor_fetch(access_seek_pool(access, TABLE_SPACE, pool_value(pool))) ||
		cursor_fetch(access_seek_pool(access, TABLE_PLACEMENTS, pool_value(pool))))
		host_fail(FAIL_DAMAGED, "A pool has bins or items, but no state in table \"%s\".",
				  RelationGetRelationName(access_table(access, TABLE_POOLS)->relation));
}

Pool *
stored_pool_open(Access *access, StoredPool *pool)
{
	NullableDatum stored;
	const bytea *state = NULL;
	MemoryContext outer;

	start_using(access, pool);
	if (pool->core)
		return pool->core;

	stored = row_field(access_table(access, TABLE_POOLS), fetch_row(access, pool), POOL_STATE);
	if (stored.isnull)
		check_pool_is_new(access, pool);
	else
		state = DatumGetByteaPP(stored.value);
	outer = MemoryContextSwitchTo(pool->memory);
	pool->core = pool_open(access->spec, &pool->store.store,
						   state ? (const uint8_t *) VARDATA_ANY(state) : NULL,
						   state ? VARSIZE_ANY_EXHDR(state) : 0);
	MemoryContextSwitchTo(outer);
	return pool->core;
}

/* The outcome lives with the pool, so the caller closes that when it has been saved. */
Pool *
stored_pool_rebuild(Access *access, StoredPool *pool, ItemList *items, Outcome *outcome)
{
	PoolStatus history = pool_row_history(access, fetch_row(access, pool));
	MemoryContext outer;

	/* What was moved under a smaller epsilon cannot count against a tighter limit. */
	if (history.migrated_volume >= migration_limit(access->spec) * history.churned_volume)
		history.migrated_volume = history.churned_volume = 0;

	stored_pool_close(access, pool);
	start_using(access, pool);
	outer = MemoryContextSwitchTo(pool->memory);
	pool->core = pool_rebuild(access->spec, &pool->store.store, &history, items, outcome);
	MemoryContextSwitchTo(outer);
	return pool->core;
}

void
stored_pool_save(Access *access, StoredPool *pool)
{
	size_t length;
	const uint8_t *state = pool_save(pool->core, &length);
	PoolStatus status = pool_status(pool->core);
	LockedPools *locked = locked_pools(access);

	pool->row = pool_row_update(access, pool->row, pool_value(pool), &status, state, length);
	access_settle(access);
	pool->writer = row_creator(fetch_row(access, pool));
	access->operation.pool_memory = NULL;

	locked->open_bytes -= pool->bytes;
	pool->bytes = MemoryContextMemAllocated(pool->memory, true);
	locked->open_bytes += pool->bytes;
}
