/*
 * pool_directories.h
 *	  The directories that stand in for a pool's indexes while those are full of dead entries.
 */
#ifndef POSTGRES_POOL_DIRECTORIES_H
#define POSTGRES_POOL_DIRECTORIES_H

#include "postgres/storage/access.h"
#include "postgres/storage/directory.h"

/* A record's id is its own, and a placement's is its number of arrival. */
typedef enum DirectoryKind
{
	DIRECTORY_OF_RECORDS, /* by room */
	DIRECTORY_OF_PLACES,  /* placements by bin, or by origin along a strip */
	DIRECTORY_OF_GROUPS,  /* placements that have a group, by its number */
	DIRECTORY_KINDS
} DirectoryKind;

typedef struct SearchHistory
{
	Directory *directory; /* or NULL */
	int64 searches;
	int64 dead_entries;
	int64 dead_entries_at_attempt;
} SearchHistory;

/* Zeroed, it has no directory and never makes one. */
typedef struct PoolDirectories
{
	MemoryContext parent;
	Datum pool;
	TransactionId last_writer; /* our (sub)transaction that wrote the pool's rows last */
	int64 dead_in_transaction;
	SearchHistory of[DIRECTORY_KINDS];
} PoolDirectories;

/* Forgets everything. New directories go under "parent"; if that is NULL there are none. */
extern void directories_reset(PoolDirectories *directories, MemoryContext parent);

/* Before each use. Nobody else has written the pool since "last_writer", which may be invalid. */
extern void directories_follow_rollbacks(PoolDirectories *directories, TransactionId last_writer);

/* When the transaction is about to commit. */
extern void directories_end_transaction(PoolDirectories *directories);

extern bool directories_exist(const PoolDirectories *directories);

/* The rest are for the pool in access->directories, which may be NULL. */

/* Whether the kind can have a directory here, or has one now. */
extern bool directory_is_allowed(Access *access, DirectoryKind kind);
extern const Directory *directory_of(const Access *access, DirectoryKind kind);

typedef enum Listing
{
	ROW_IS_LISTED,
	ROW_IS_LEFT_OUT,
	ROW_IS_DAMAGED
} Listing;

typedef Listing (*FindPosition)(Access *access, TupleTableSlot *row, int64 *position);

/*
 * Counts a search, and returns the directory for it, or NULL if it is to go through an index.
 * Making one ends the scan of access_seek_pool().
 */
extern const Directory *directory_for_search(Access *access, DirectoryKind kind,
											 FindPosition find_position);

/* cursor_fetch() for a search through an index. Counts the dead entries that it steps over. */
extern TupleTableSlot *fetch_past_dead(Access *access, DirectoryKind kind, Cursor *cursor);

/* NULL if someone has edited the row. The directory is then gone, and the index must be used. */
extern TupleTableSlot *fetch_listed(Access *access, DirectoryKind kind,
									const DirectoryEntry *entry);

/* Must follow each write of a row. A handle of 0 says that it is no longer to be listed. */
extern void note_write(Access *access, DirectoryKind kind, int64 id, int64 position, int64 handle);

#endif
