/*
 * edits.c
 *	  A log of edits and resyncs, which is rolled back with each subtransaction.
 */
#include "postgres/tracking/edits.h"

#include "access/xact.h"
#include "utils/snapmgr.h"

#include "postgres/pools/pool_rows.h"
#include "postgres/tracking/resync.h"

/* A resync can set off users' triggers that edit again. If they never stop, the commit fails. */
#define MAX_ROUNDS_AT_COMMIT 4

typedef struct Note
{
	const char *packing;
	bool edited; /* or else resynced */
	SubTransactionId made_in;
	struct Note *earlier;
} Note;

static Note *latest;

static bool
is_edited(const char *packing)
{
	for (const Note *note = latest; note; note = note->earlier)
		if (strcmp(note->packing, packing) == 0)
			return note->edited;
	return false;
}

static void
set_edited(const char *packing, bool edited)
{
	Note *note;

	if (is_edited(packing) == edited)
		return;
	note = MemoryContextAlloc(TopTransactionContext, sizeof(Note));
	*note = (Note){MemoryContextStrdup(TopTransactionContext, packing), edited,
				   GetCurrentSubTransactionId(), latest};
	latest = note;
}

void
edits_note(const char *packing)
{
	set_edited(packing, true);
}

void
edits_forget(const char *packing)
{
	set_edited(packing, false);
}

/*
 * Where all writers queue before they touch a row, our turn in that queue keeps them out. Locking
 * the item table as well would deadlock with those who wait there.
 */
static bool
all_writers_queue(const Packing *packing)
{
	return !packing_has_role(packing, ROLE_POOL) && !packing->settings.options.concurrent_updates;
}

void
edits_follow(const char *packing)
{
	const Registration *entry;
	const Packing *described;
	bool queued;

	if (!is_edited(packing) || operation_is_writing(packing))
		return;
	edits_forget(packing);
	entry = registry_find(packing, InvalidSnapshot);
	if (entry == NULL)
		return;
	queued = all_writers_queue(packing_describe(entry));
	described = packing_for_writing(packing, RIGHT_NONE, queued ? WRITE_POOLS : WRITE_EVERYTHING);
	if (described && queued)
		lock_only_pool(described);
	if (described)
		resync_packing(described, TO_MEND);
}

static const char *
any_edited_packing(void)
{
	for (const Note *note = latest; note; note = note->earlier)
		if (note->edited && is_edited(note->packing))
			return note->packing;
	return NULL;
}

static void
follow_all_edits(void)
{
	CommandCounterIncrement();
	PushActiveSnapshot(GetTransactionSnapshot());
	for (int round = 0; any_edited_packing(); round++)
	{
		if (round == MAX_ROUNDS_AT_COMMIT)
			ereport(ERROR, errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
					errmsg("packing \"%s\" is edited again whenever it is resynced",
						   any_edited_packing()),
					errhint("What you add to a packing's tables must leave its own columns and "
							"rows as they are written."));
		for (const Note *note = latest; note; note = note->earlier)
			edits_follow(note->packing);
	}
	PopActiveSnapshot();
}

/* Deferred triggers have fired by now, so this is the last word. */
static void
at_transaction_end(XactEvent event, void *argument)
{
	(void) argument;
	if ((event == XACT_EVENT_PRE_COMMIT || event == XACT_EVENT_PRE_PREPARE) && any_edited_packing())
		follow_all_edits();
	latest = NULL;
}

/* Subtransactions are numbered as they begin, so the higher numbers were inside this one. */
static void
at_subtransaction_end(SubXactEvent event, SubTransactionId ended, SubTransactionId parent,
					  void *argument)
{
	(void) parent;
	(void) argument;
	while (event == SUBXACT_EVENT_ABORT_SUB && latest && latest->made_in >= ended)
		latest = latest->earlier;
}

void
edits_watch_transactions(void)
{
	RegisterXactCallback(at_transaction_end, NULL);
	RegisterSubXactCallback(at_subtransaction_end, NULL);
}
