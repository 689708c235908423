/*
 * directory.h
 *	  An index of rows in the writer's memory, by an id and by a position.
 */
#ifndef POSTGRES_DIRECTORY_H
#define POSTGRES_DIRECTORY_H

#include "postgres/compat.h"

#include "packing/util/treap.h"

typedef struct Directory Directory;

/* Entries are ordered by position, which the key calls room, and then by id. No id is 0. */
typedef struct DirectoryEntry
{
	TreapNode key;
	int64 handle;
} DirectoryEntry;

/*
 * An empty directory in a memory context of its own, to be filled with directory_add() from the
 * table as it is now. "last_writer" is our (sub)transaction that wrote those rows last, if any.
 */
extern Directory *directory_create(TransactionId last_writer);
extern void directory_add(Directory *directory, int64 id, int64 position, int64 handle);
extern MemoryContext directory_memory(const Directory *directory);

/* Follows a write by the current (sub)transaction. A handle of 0 says that the row is gone. */
extern void directory_note_write(Directory *directory, int64 id, int64 position, int64 handle);

/* Undoes the writes that were rolled back. False if it cannot, and then it is of no more use. */
extern bool directory_follow_rollbacks(Directory *directory);

/* Directly after that, when the transaction commits. */
extern void directory_forget_writers(Directory *directory);

/* Each returns NULL if there is no such entry. An entry lasts until the next change. */
extern const DirectoryEntry *directory_find(const Directory *directory, int64 id);
extern const DirectoryEntry *directory_before(const Directory *directory, int64 position, int64 id);
extern const DirectoryEntry *directory_from(const Directory *directory, int64 position, int64 id);

static inline const DirectoryEntry *
directory_next(const DirectoryEntry *entry)
{
	return (const DirectoryEntry *) entry->key.next;
}

#endif
