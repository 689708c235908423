/*
 * pool_cache.c
 *	  Keeping pools open within a limit on memory, and their directories past a commit.
 *
 * A pool stays open until the transaction ends, and normally nothing outlasts that. But behind
 * another session's old snapshot, dead index entries pile up over many short transactions. A
 * transaction that has met many of them hands its directories on to the session's next one.
 */
#include "postgres/pools/pool_cache.h"

#include "access/xact.h"

#include "postgres/storage/placements.h"

/*
 * Opening a pool again costs about as much as a write. So many stay open whatever their size, and
 * more while they fit in so many bytes. Together they may take a quarter of robustpack.max_memory,
 * which leaves the rest to the write. No more than these limits is kept past a commit either.
 */
#define POOLS_KEPT_OPEN 256
#define BYTES_KEPT ((size_t) 32 * 1024 * 1024)
#define KEPT_MEMORY_DIVISOR 4

/*
 * Until it has a directory, a cache is kept while transactions meet this many dead entries on
 * average, which take about half as long as the rest of a one-row write. The average is needed as
 * a departure searches far less than an arrival. One slow transaction pays for at most 16 others.
 */
#define DEAD_ENTRIES_TO_KEEP 64
#define MOST_DEAD_ENTRIES_SAVED (INT64_C(16) * DEAD_ENTRIES_TO_KEEP)

/*
 * With a directory we no longer see whether the indexes have recovered, so it is given up after so
 * many transactions. Making it again costs some hundreds of slow ones.
 */
#define TRANSACTIONS_WITH_DIRECTORY 16384

typedef struct PoolCache
{
	const Packing *packing;
	MemoryContext memory;
	KeyMap *pools;
	struct GroupNumbers *groups;
	dlist_head open; /* the least recently used first */
	int open_count;
	size_t open_bytes;

	bool in_transaction; /* and so under TopTransactionContext; else under the packing's context */
	List *used;			 /* the pools that this transaction has entered */
	int transactions;
	int64 dead_entry_balance;

	struct PoolCache *next;
	MemoryContextCallback at_end;
} PoolCache;

static PoolCache *caches;

static void
unlink_cache(void *argument)
{
	PoolCache *gone = argument;
	PoolCache **link = &caches;

	while (*link != gone)
		link = &(*link)->next;
	*link = gone->next;
}

static void
free_core(PoolCache *cache, StoredPool *pool)
{
	if (cache)
	{
		dlist_delete(&pool->open_link);
		cache->open_count--;
		cache->open_bytes -= pool->bytes;
	}
	MemoryContextDelete(pool->memory);
	pool->memory = NULL;
	pool->core = NULL;
	pool->bytes = 0;
}

static StoredPool *
least_recently_used(PoolCache *cache)
{
	return dlist_head_element(StoredPool, open_link, &cache->open);
}

/* Adds the transaction's dead entries to the balance, and says whether to keep the cache. */
static bool
weigh_transaction(PoolCache *cache)
{
	int64 balance = cache->dead_entry_balance - DEAD_ENTRIES_TO_KEEP;
	ListCell *cell;

	foreach (cell, cache->used)
	{
		const PoolDirectories *directories = &((const StoredPool *) lfirst(cell))->directories;

		balance += directories_exist(directories) ? MOST_DEAD_ENTRIES_SAVED
												  : directories->dead_in_transaction;
	}
	cache->dead_entry_balance = Min(balance, MOST_DEAD_ENTRIES_SAVED);
	return balance > 0 && cache->transactions < TRANSACTIONS_WITH_DIRECTORY;
}

/* Under the packing's context, the cache goes when the server says that the tables have changed. */
static void
keep_past_commit(PoolCache *cache)
{
	ListCell *cell;

	while (cache->open_count > 0)
		free_core(cache, least_recently_used(cache));
	if (MemoryContextMemAllocated(cache->memory, true) >
		Min(BYTES_KEPT, memory_limit() / KEPT_MEMORY_DIVISOR))
		return;
	foreach (cell, cache->used)
	{
		StoredPool *pool = lfirst(cell);

		directories_end_transaction(&pool->directories);
		pool->used_in_transaction = false;
	}
	list_free(cache->used);
	cache->used = NIL;
	cache->in_transaction = false;
	MemoryContextSetParent(cache->memory, GetMemoryChunkContext((void *) cache->packing));
}

static void
at_transaction_end(XactEvent event, void *argument)
{
	(void) argument;
	for (PoolCache *cache = caches; cache && event == XACT_EVENT_PRE_COMMIT; cache = cache->next)
		if (cache->in_transaction && weigh_transaction(cache))
			keep_past_commit(cache);
}

/* What was kept under an earlier description of the packing is of no more use. */
static PoolCache *
find_cache(const Packing *packing)
{
	for (PoolCache *cache = caches; cache; cache = cache->next)
	{
		if (cache->packing == packing)
			return cache;
		if (strcmp(cache->packing->entry.name, packing->entry.name) == 0)
		{
			MemoryContextDelete(cache->memory);
			break;
		}
	}
	return NULL;
}

static PoolCache *
create_cache(Access *access)
{
	static bool watching;
	KeyType type = access_pool_type(access);
	MemoryContext memory =
		AllocSetContextCreate(TopTransactionContext, "robustpack pools", ALLOCSET_DEFAULT_SIZES);
	MemoryContext outer = MemoryContextSwitchTo(memory);
	PoolCache *cache = palloc(sizeof(PoolCache));

	if (!watching)
		RegisterXactCallback(at_transaction_end, NULL);
	watching = true;
	*cache = (PoolCache){
		.packing = access->packing,
		.memory = memory,
		.pools = key_map_create(&type, sizeof(StoredPool)),
		.groups = group_numbers_create(),
		.next = caches,
		.at_end = {.func = unlink_cache, .arg = cache},
	};
	dlist_init(&cache->open);
	MemoryContextRegisterResetCallback(memory, &cache->at_end);
	caches = cache;
	MemoryContextSwitchTo(outer);
	return cache;
}

static PoolCache *
cache_of(Access *access)
{
	PoolCache *cache = find_cache(access->packing);

	if (cache == NULL)
		cache = create_cache(access);
	if (!cache->in_transaction)
	{
		MemoryContextSetParent(cache->memory, TopTransactionContext);
		cache->in_transaction = true;
		cache->transactions++;
	}
	access->groups = cache->groups;
	return cache;
}

StoredPool *
pool_cache_enter(Access *access, Datum value)
{
	PoolCache *cache = cache_of(access);
	StoredPool *pool = key_map_enter(cache->pools, value);

	if (!pool->used_in_transaction)
	{
		MemoryContext outer = MemoryContextSwitchTo(cache->memory);

		cache->used = lappend(cache->used, pool);
		pool->used_in_transaction = true;
		MemoryContextSwitchTo(outer);
	}
	return pool;
}

MemoryContext
pool_cache_memory(Access *access)
{
	return cache_of(access)->memory;
}

void
pool_cache_close(Access *access, StoredPool *pool)
{
	if (pool->memory == NULL)
		return;
	if (access->operation.pool_memory == pool->memory)
		access->operation.pool_memory = NULL;
	free_core(access->operation.writing ? cache_of(access) : NULL, pool);
}

/* Only one pool at a time is in use, so none that is closed here has unsaved changes. */
void
pool_cache_open(Access *access, StoredPool *pool)
{
	PoolCache *cache = cache_of(access);

	if (pool->memory)
		dlist_move_tail(&cache->open, &pool->open_link);
	while (cache->open_bytes > memory_limit() / KEPT_MEMORY_DIVISOR ||
		   (cache->open_count > POOLS_KEPT_OPEN && cache->open_bytes > BYTES_KEPT))
		pool_cache_close(access, least_recently_used(cache));
	if (pool->memory)
		return;
	pool->memory = AllocSetContextCreate(cache->memory, "robustpack pool", ALLOCSET_DEFAULT_SIZES);
	dlist_push_tail(&cache->open, &pool->open_link);
	cache->open_count++;
}

void
pool_cache_note_saved(Access *access, StoredPool *pool)
{
	PoolCache *cache = cache_of(access);

	cache->open_bytes -= pool->bytes;
	pool->bytes = MemoryContextMemAllocated(pool->memory, true);
	cache->open_bytes += pool->bytes;
}
