/*
 * outcome.h
 *	  Writing what the core has decided.
 */
#ifndef POSTGRES_OUTCOME_H
#define POSTGRES_OUTCOME_H

#include "postgres/pools/journal.h"

/*
 * Logs the moves and the repack, and brings the placements of the moved items
 * up to date, and those of "changed", which may be NULL. A reader only logs.
 */
extern void outcome_write(Access *access, Datum pool, int64 step, const Outcome *outcome,
						  const ItemList *changed);

#endif
