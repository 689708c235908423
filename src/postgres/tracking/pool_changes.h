/*
 * pool_changes.h
 *	  Rows that leave one pool and enter another in the same statement.
 */
#ifndef POSTGRES_POOL_CHANGES_H
#define POSTGRES_POOL_CHANGES_H

#include "postgres/pools/step.h"

typedef struct PoolChanges PoolChanges;

/* For a statement's steps, one in each of several pools. */
extern PoolChanges *pool_changes_create(Access *access, Step *steps, int count);

/* Before the step removes the placement. */
extern void pool_changes_note_departure(PoolChanges *changes, const Step *step,
										TupleTableSlot *placement);

/*
 * Tells the steps where their arrivals come from, and returns the order to run
 * them in. An item's old pool comes after its new one, so that the log takes it
 * away before its space is used again, unless items go round in a circle.
 */
extern const int *pool_changes_order_steps(PoolChanges *changes);

#endif
