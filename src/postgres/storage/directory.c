/*
 * directory.c
 *	  An index in memory that follows the rollbacks of subtransactions.
 *
 * The entries are in a hash table by id and in a treap by position. A log records what each entry
 * said before a subtransaction changed it. The changes of subtransactions that have aborted are at
 * the end of the log, and are undone from there before the directory is used again.
 */
#include "postgres/storage/directory.h"

#include "access/xact.h"
#include "utils/memutils.h"

#include "packing/util/id_map.h"

typedef struct Undo
{
	TransactionId writer;
	int64 id;
	int64 position;
	int64 handle; /* 0 if there was no entry */
} Undo;

struct Directory
{
	MemoryContext memory;
	IdMap by_id;
	TreapNode *by_position;

	/* The last write before the directory was made. The log cannot undo that one. */
	TransactionId last_unlogged;
	Undo *log;
	int64 log_count;
	int64 log_allocated;

	bool half_changed; /* an error has interrupted a change */
};

Directory *
directory_create(TransactionId last_writer)
{
	MemoryContext memory = AllocSetContextCreate(CurrentMemoryContext, "robustpack directory",
												 ALLOCSET_START_SMALL_SIZES);
	MemoryContext outer = MemoryContextSwitchTo(memory);
	Directory *directory = palloc(sizeof(Directory));

	*directory =
		(Directory){.memory = memory, .by_id = id_map_create(), .last_unlogged = last_writer};
	MemoryContextSwitchTo(outer);
	return directory;
}

MemoryContext
directory_memory(const Directory *directory)
{
	return directory->memory;
}

static void
remove_entry(Directory *directory, int64 id)
{
	DirectoryEntry *entry = id_map_pointer(&directory->by_id, id);

	if (entry == NULL)
		return;
	treap_remove(&directory->by_position, &entry->key);
	id_map_remove(&directory->by_id, id);
	pfree(entry);
}

void
directory_add(Directory *directory, int64 id, int64 position, int64 handle)
{
	DirectoryEntry *entry = MemoryContextAlloc(directory->memory, sizeof(DirectoryEntry));

	*entry = (DirectoryEntry){.key = {.room = position, .id = id}, .handle = handle};
	id_map_enter(&directory->by_id, id)->pointer = entry;
	treap_insert(&directory->by_position, &entry->key);
}

static void
set_entry(Directory *directory, int64 id, int64 position, int64 handle)
{
	remove_entry(directory, id);
	if (handle != 0)
		directory_add(directory, id, position, handle);
}

/* Whether only the abort of the whole transaction can still undo the writes that are logged. */
static bool
log_is_obsolete(const Directory *directory, TransactionId writer)
{
	int level = GetCurrentTransactionNestLevel();

	/* A subtransaction's XID follows its parent's, so an earlier one is not inside the writer. */
	return directory->log_count == 0 || level == 1 ||
		   (level == 2 &&
			TransactionIdPrecedes(directory->log[directory->log_count - 1].writer, writer));
}

static void
log_change(Directory *directory, int64 id)
{
	TransactionId writer = GetCurrentTransactionId();
	const DirectoryEntry *entry = directory_find(directory, id);

	if (log_is_obsolete(directory, writer))
		directory->log_count = 0;
	if (directory->log_count == directory->log_allocated)
	{
		size_t bytes;

		directory->log_allocated += directory->log_count / 2 + 16;
		bytes = sizeof(Undo) * (size_t) directory->log_allocated;
		directory->log = directory->log ? repalloc_huge(directory->log, bytes)
										: MemoryContextAlloc(directory->memory, bytes);
	}
	directory->log[directory->log_count++] =
		(Undo){writer, id, entry ? entry->key.room : 0, entry ? entry->handle : 0};
}

void
directory_note_write(Directory *directory, int64 id, int64 position, int64 handle)
{
	directory->half_changed = true;
	log_change(directory, id);
	set_entry(directory, id, position, handle);
	directory->half_changed = false;
}

bool
directory_follow_rollbacks(Directory *directory)
{
	if (directory->half_changed || (TransactionIdIsValid(directory->last_unlogged) &&
									!TransactionIdIsCurrentTransactionId(directory->last_unlogged)))
		return false;
	directory->half_changed = true;
	while (directory->log_count > 0)
	{
		const Undo *undo = &directory->log[directory->log_count - 1];

		if (TransactionIdIsCurrentTransactionId(undo->writer))
			break;
		set_entry(directory, undo->id, undo->position, undo->handle);
		host_poll_every(--directory->log_count);
	}
	directory->half_changed = false;
	return true;
}

void
directory_forget_writers(Directory *directory)
{
	directory->last_unlogged = InvalidTransactionId;
	directory->log_count = 0;
}

const DirectoryEntry *
directory_find(const Directory *directory, int64 id)
{
	return id_map_pointer(&directory->by_id, id);
}

const DirectoryEntry *
directory_before(const Directory *directory, int64 position, int64 id)
{
	return (const DirectoryEntry *) treap_before(directory->by_position,
												 &(TreapNode){.room = position, .id = id});
}

const DirectoryEntry *
directory_from(const Directory *directory, int64 position, int64 id)
{
	const DirectoryEntry *before = directory_before(directory, position, id);

	return before ? directory_next(before)
				  : (const DirectoryEntry *) treap_seek(directory->by_position, position);
}
