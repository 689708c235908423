/*
 * record_directory.c
 *	  An index of a pool's records that has no entries for dead row versions.
 *
 * Each write leaves a dead version of a record, and until the transaction ends the server cannot
 * remove that version's index entries. A search by room has to step over all of them, so a long
 * transaction would take quadratic time. The core's cache usually spares us those searches, but it
 * is lost whenever a subtransaction is rolled back or memory runs short.
 *
 * The directory survives both. It holds only each record's id, room and address, and a log of how
 * subtransactions have changed those. When the pool is next used, the changes of those that have
 * aborted are undone from the log, newest first.
 */
#include "postgres/storage/record_directory.h"

#include "access/xact.h"
#include "utils/memutils.h"

#include "packing/util/id_map.h"

/* What an entry said before a subtransaction changed it. */
typedef struct Undo
{
	TransactionId writer;
	DirectoryEntry *entry;
	int64 room;
	int64 handle;
} Undo;

struct RecordDirectory
{
	MemoryContext memory;
	IdMap by_id;
	TreapNode *by_room;

	/* The last write before the directory was made. The log cannot undo that one. */
	TransactionId last_unlogged;
	Undo *log;
	int64 log_count;
	int64 log_allocated;

	bool half_changed; /* an error has interrupted directory_note_write() */
};

RecordDirectory *
directory_create(MemoryContext parent, TransactionId last_writer)
{
	MemoryContext memory =
		AllocSetContextCreate(parent, "robustpack directory", ALLOCSET_START_SMALL_SIZES);
	MemoryContext outer = MemoryContextSwitchTo(memory);
	RecordDirectory *directory = palloc(sizeof(RecordDirectory));

	*directory =
		(RecordDirectory){.memory = memory, .by_id = id_map_create(), .last_unlogged = last_writer};
	MemoryContextSwitchTo(outer);
	return directory;
}

void
directory_delete(RecordDirectory *directory)
{
	MemoryContextDelete(directory->memory);
}

size_t
directory_bytes(const RecordDirectory *directory)
{
	return MemoryContextMemAllocated(directory->memory, false);
}

/* An entry is never freed, so that the log can point to it. */
static DirectoryEntry *
entry_for(RecordDirectory *directory, int64 id)
{
	IdSlot *slot = id_map_enter(&directory->by_id, id);

	if (slot->pointer == NULL)
	{
		DirectoryEntry *entry = MemoryContextAllocZero(directory->memory, sizeof(DirectoryEntry));

		entry->key.id = id;
		slot->pointer = entry;
	}
	return slot->pointer;
}

static void
set_entry(RecordDirectory *directory, DirectoryEntry *entry, int64 room, int64 handle)
{
	if (entry->handle != 0)
		treap_remove(&directory->by_room, &entry->key);
	entry->key.room = room;
	entry->handle = handle;
	if (handle != 0)
		treap_insert(&directory->by_room, &entry->key);
}

void
directory_add(RecordDirectory *directory, int64 id, int64 room, int64 handle)
{
	set_entry(directory, entry_for(directory, id), room, handle);
}

/* Whether only the abort of the whole transaction can still undo the writes that are logged. */
static bool
log_is_obsolete(const RecordDirectory *directory, TransactionId writer)
{
	int level = GetCurrentTransactionNestLevel();

	/* A subtransaction's XID follows its parent's, so an earlier one is not inside the writer. */
	return directory->log_count == 0 || level == 1 ||
		   (level == 2 &&
			TransactionIdPrecedes(directory->log[directory->log_count - 1].writer, writer));
}

static void
log_change(RecordDirectory *directory, DirectoryEntry *entry)
{
	TransactionId writer = GetCurrentTransactionId();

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
	directory->log[directory->log_count++] = (Undo){writer, entry, entry->key.room, entry->handle};
}

void
directory_note_write(RecordDirectory *directory, int64 id, int64 room, int64 handle)
{
	DirectoryEntry *entry;

	directory->half_changed = true;
	entry = entry_for(directory, id);
	log_change(directory, entry);
	set_entry(directory, entry, room, handle);
	directory->half_changed = false;
}

bool
directory_follow_rollbacks(RecordDirectory *directory)
{
	if (directory->half_changed || (TransactionIdIsValid(directory->last_unlogged) &&
									!TransactionIdIsCurrentTransactionId(directory->last_unlogged)))
		return false;
	while (directory->log_count > 0)
	{
		const Undo *undo = &directory->log[directory->log_count - 1];

		if (TransactionIdIsCurrentTransactionId(undo->writer))
			break;
		set_entry(directory, undo->entry, undo->room, undo->handle);
		host_poll_every(--directory->log_count);
	}
	return true;
}

int64
directory_find(const RecordDirectory *directory, int64 id)
{
	const DirectoryEntry *entry = id_map_pointer(&directory->by_id, id);

	return entry ? entry->handle : 0;
}

const DirectoryEntry *
directory_seek(const RecordDirectory *directory, int64 room)
{
	return (const DirectoryEntry *) treap_seek(directory->by_room, room);
}

const DirectoryEntry *
directory_before(const RecordDirectory *directory, int64 room, int64 id)
{
	const TreapNode limit = {.room = room, .id = id};
	const TreapNode *found = NULL;

	for (const TreapNode *node = directory->by_room; node;)
	{
		bool before = treap_precedes(node, &limit);

		found = before ? node : found;
		node = node->child[before ? 1 : 0];
	}
	return (const DirectoryEntry *) found;
}
