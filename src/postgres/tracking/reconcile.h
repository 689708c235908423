/*
 * reconcile.h
 *	  Making placements agree with the item table.
 *
 * Only keys are taken from a statement. Their rows are read again, so neither
 * the order in which triggers fire nor what other triggers did to a row matters.
 */
#ifndef POSTGRES_RECONCILE_H
#define POSTGRES_RECONCILE_H

#include "postgres/tracking/identities.h"

/* Flags. */
#define FOLLOW_POOL_CHANGES 1 /* a key that leaves one pool and enters another has migrated */
#define NEVER_DEFER 2
#define NEVER_REPACK 4

/* One step in each pool where something has changed. Says whether there was any. */
extern bool reconcile(Access *access, Identities *identities, int flags);

/* For every row and every placement. The item table must be locked against writers. */
extern bool reconcile_everything(Access *access, int flags);

/* The same after TRUNCATE, in memory that does not grow with the number of items. */
extern void reconcile_truncation(Access *access);

#endif
