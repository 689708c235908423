/*
 * edits.h
 *	  The packings whose state this transaction has changed behind their back.
 *
 * Each is resynced before it is written again, and at the latest when the
 * transaction commits. So no edit commits and leaves a packing untrue, while a
 * series of edits may pass through states that are not valid.
 */
#ifndef POSTGRES_EDITS_H
#define POSTGRES_EDITS_H

#include "postgres/compat.h"

extern void edits_watch_transactions(void);

extern void edits_note(const char *packing);

/* Resyncs the packing if it has been edited. To be called before a write begins. */
extern void edits_follow(const char *packing);

/* For a caller that is about to resync the packing itself. */
extern void edits_forget(const char *packing);

#endif
