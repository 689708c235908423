/*
 * pool_directories.c
 *	  Deciding when a directory is worth making, making it, and checking what it says.
 *
 * Each write leaves dead row versions. The server cannot remove their index entries while the
 * writing transaction runs, nor while any session holds an older snapshot, as pg_dump does. A
 * search has to step over them all, so such a run of writes would take quadratic time.
 *
 * A writer therefore counts the dead entries that its searches meet. When they have cost about as
 * much as one reading of the pool's rows, it lists the live rows in a directory and searches that
 * instead. This is the rent-or-buy rule. A search finds the same rows either way.
 */
#include "postgres/storage/pool_directories.h"

#include "access/xact.h"
#include "miscadmin.h"
#include "utils/snapmgr.h"

/*
 * A directory pays off only over many searches. These are set above what a one-row write needs, so
 * that it never tries to make one, and low enough that a run of writes loses about a millisecond.
 */
#define SEARCHES_BEFORE_DIRECTORY 64
#define DEAD_ENTRIES_BEFORE_DIRECTORY 1024

/* It may take a quarter of the memory that is left, so that the write itself still has room. */
#define DIRECTORY_MEMORY_DIVISOR 4

static TableKind
table_of_kind(DirectoryKind kind)
{
	return kind == DIRECTORY_OF_RECORDS ? TABLE_SPACE : TABLE_PLACEMENTS;
}

static int64
id_of_row(const Table *table, DirectoryKind kind, TupleTableSlot *row)
{
	NullableDatum id =
		row_field(table, row, kind == DIRECTORY_OF_RECORDS ? SPACE_ID : PLACEMENT_ARRIVAL);

	return id.isnull ? 0 : DatumGetInt64(id.value);
}

static void
forget(SearchHistory *history)
{
	if (history->directory)
		MemoryContextDelete(directory_memory(history->directory));
	*history = (SearchHistory){0};
}

void
directories_reset(PoolDirectories *directories, MemoryContext parent)
{
	for (int kind = 0; kind < DIRECTORY_KINDS; kind++)
		forget(&directories->of[kind]);
	*directories = (PoolDirectories){.parent = parent};
}

void
directories_follow_rollbacks(PoolDirectories *directories, TransactionId last_writer)
{
	for (int kind = 0; kind < DIRECTORY_KINDS; kind++)
	{
		SearchHistory *history = &directories->of[kind];

		if (history->directory && !directory_follow_rollbacks(history->directory))
			forget(history);
	}
	directories->last_writer = last_writer;
}

void
directories_end_transaction(PoolDirectories *directories)
{
	directories_follow_rollbacks(directories, InvalidTransactionId);
	for (int kind = 0; kind < DIRECTORY_KINDS; kind++)
		if (directories->of[kind].directory)
			directory_forget_writers(directories->of[kind].directory);
	directories->dead_in_transaction = 0;
}

bool
directories_exist(const PoolDirectories *directories)
{
	bool found = false;

	for (int kind = 0; kind < DIRECTORY_KINDS; kind++)
		found |= directories->of[kind].directory != NULL;
	return found;
}

/* Others may update an added column at any time, and so give the row another address. */
bool
directory_is_allowed(Access *access, DirectoryKind kind)
{
	return access->directories && access->directories->parent &&
		   !access_table(access, table_of_kind(kind))->has_added_columns;
}

const Directory *
directory_of(const Access *access, DirectoryKind kind)
{
	return access->directories ? access->directories->of[kind].directory : NULL;
}

/* False if that takes more than so many entries or too much memory, or if a row is damaged. */
static bool
fill(Access *access, DirectoryKind kind, FindPosition find_position, Directory *directory,
	 int64 most_entries)
{
	const Table *table = access_table(access, table_of_kind(kind));
	Cursor *cursor = access_seek_pool(access, table_of_kind(kind), access->directories->pool);
	size_t most_bytes = host_memory_left() / DIRECTORY_MEMORY_DIVISOR;

	cursor_limit(cursor, most_entries);
	while (cursor_fetch(cursor))
	{
		int64 id = id_of_row(table, kind, cursor->row);
		int64 position = 0;
		Listing listing = find_position(access, cursor->row, &position);

		if (listing == ROW_IS_DAMAGED || id == 0 || directory_find(directory, id) ||
			MemoryContextMemAllocated(directory_memory(directory), false) > most_bytes)
			return false;
		if (listing == ROW_IS_LISTED)
			directory_add(directory, id, position, handle_of_row(cursor->row->tts_tid));
	}
	return !cursor_gave_up(cursor);
}

/*
 * We do not know what a directory would cost. So an attempt may read as many entries as were dead
 * so far, and the next comes when that number has doubled. The attempts together then cost at most
 * twice what the dead entries have.
 */
const Directory *
directory_for_search(Access *access, DirectoryKind kind, FindPosition find_position)
{
	SearchHistory *history;
	Directory *directory;

	if (!directory_is_allowed(access, kind))
		return NULL;
	history = &access->directories->of[kind];
	if (history->directory || ++history->searches < SEARCHES_BEFORE_DIRECTORY ||
		history->dead_entries <
			2 * history->dead_entries_at_attempt + DEAD_ENTRIES_BEFORE_DIRECTORY)
		return history->directory;

	history->dead_entries_at_attempt = history->dead_entries;
	directory = directory_create(access->directories->last_writer);
	if (!fill(access, kind, find_position, directory, history->dead_entries))
	{
		MemoryContextDelete(directory_memory(directory));
		return NULL;
	}
	MemoryContextSetParent(directory_memory(directory), access->directories->parent);
	history->directory = directory;
	return directory;
}

/* A table scan counts all its pages at the first fetch. Each live row then takes one entry off. */
TupleTableSlot *
fetch_past_dead(Access *access, DirectoryKind kind, Cursor *cursor)
{
	int64 before = cursor->entries;
	TupleTableSlot *row = cursor_fetch(cursor);
	int64 dead = cursor->entries - before - (row ? 1 : 0);
	PoolDirectories *directories = access->directories;

	if (directories && dead != 0)
	{
		directories->of[kind].dead_entries = Max(directories->of[kind].dead_entries + dead, 0);
		directories->dead_in_transaction = Max(directories->dead_in_transaction + dead, 0);
	}
	return row;
}

static bool
is_in_pool(Access *access, const Table *table, TupleTableSlot *row)
{
	NullableDatum pool = row_field(table, row, FIELD_POOL);
	KeyType type;

	if (pool.isnull)
		return !access->pooled;
	type = access_pool_type(access);
	return key_compare(&type, pool.value, access->directories->pool) == 0;
}

/* After an edit, VACUUM may have given the address to another row, or cut off its page. */
TupleTableSlot *
fetch_listed(Access *access, DirectoryKind kind, const DirectoryEntry *entry)
{
	Table *table = access_table(access, table_of_kind(kind));
	ItemPointerData address = row_of_handle(entry->handle);
	TupleTableSlot *row =
		table_has_page(table, &address) ? row_fetch(table, &address, SnapshotSelf) : NULL;

	CHECK_FOR_INTERRUPTS();
	if (row && id_of_row(table, kind, row) == entry->key.id && is_in_pool(access, table, row))
		return row;
	forget(&access->directories->of[kind]);
	return NULL;
}

void
note_write(Access *access, DirectoryKind kind, int64 id, int64 position, int64 handle)
{
	PoolDirectories *directories = access->directories;

	if (directories == NULL)
		return;
	directories->last_writer = GetCurrentTransactionId();
	if (id == 0)
		forget(&directories->of[kind]);
	if (directories->of[kind].directory)
		directory_note_write(directories->of[kind].directory, id, position, handle);
}
