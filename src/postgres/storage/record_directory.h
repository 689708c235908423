/*
 * record_directory.h
 *	  The addresses of a pool's records, by id and by room, in the writer's memory.
 */
#ifndef POSTGRES_RECORD_DIRECTORY_H
#define POSTGRES_RECORD_DIRECTORY_H

#include "postgres/compat.h"

#include "packing/util/treap.h"

typedef struct RecordDirectory RecordDirectory;

typedef struct DirectoryEntry
{
	TreapNode key;
	int64 handle; /* 0 while there is no such record */
} DirectoryEntry;

/*
 * An empty directory, to be filled with directory_add() from the table as it is now. "last_writer"
 * is the (sub)transaction of ours that changed the pool last, or invalid if we have not.
 */
extern RecordDirectory *directory_create(MemoryContext parent, TransactionId last_writer);
extern void directory_add(RecordDirectory *directory, int64 id, int64 room, int64 handle);
extern void directory_delete(RecordDirectory *directory);

extern size_t directory_bytes(const RecordDirectory *directory);

/* Follows a write by the current (sub)transaction. A handle of 0 says that the record is gone. */
extern void directory_note_write(RecordDirectory *directory, int64 id, int64 room, int64 handle);

/* Undoes the writes that were rolled back. False if it cannot, and then it must be deleted. */
extern bool directory_follow_rollbacks(RecordDirectory *directory);

/* 0 if there is no such record. */
extern int64 directory_find(const RecordDirectory *directory, int64 id);

/* The first entry with at least this room, or NULL. The others follow through key.next. */
extern const DirectoryEntry *directory_seek(const RecordDirectory *directory, int64 room);

/* The last entry that comes before this room and id, or NULL. */
extern const DirectoryEntry *directory_before(const RecordDirectory *directory, int64 room,
											  int64 id);

#endif
