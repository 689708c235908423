/*
 * journal.h
 *	  The logs of migrations and repacks. A reader's entries are returned, but not written.
 */
#ifndef POSTGRES_JOURNAL_H
#define POSTGRES_JOURNAL_H

#include "postgres/storage/access.h"

#include "nodes/execnodes.h"

#include "packing/pool/pool.h"

/* Where an item was, as the log shows it. */
typedef struct Source
{
	Datum pool;
	NullableDatum bin;
	NullableDatum origin;
} Source;

typedef struct Migration
{
	int64 step;
	Datum pool;
	Datum key;
	Source from;
	const PackItem *to;
	MoveReason reason;
	int64 repack; /* 0 for none */
} Migration;

/* Each migration from now on also becomes a row of the function's result. */
extern void journal_return_migrations(Access *access, ReturnSetInfo *result);

/* Leaves garbage in the current memory context. */
extern void journal_migration(Access *access, const Migration *migration);

extern void journal_repack(Access *access, Datum pool, const RepackReport *report);

#endif
