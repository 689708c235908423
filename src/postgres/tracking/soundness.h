/*
 * soundness.h
 *	  Whether a packing's own tables and triggers are as it needs them.
 */
#ifndef POSTGRES_SOUNDNESS_H
#define POSTGRES_SOUNDNESS_H

#include "postgres/storage/access.h"

/*
 * A sentence about the first table whose columns or, if asked, indexes would make a write fail or
 * go wrong; else NULL. After a finding, the access can only be ended.
 */
extern const char *own_tables_find_damage(Access *access, bool indexes);

/* A sentence if "seq" would not number further migrations in their order; else NULL. */
extern const char *own_sequence_find_fault(Access *access);

/* A sentence about a guard or the definition that is missing; else NULL. */
extern const char *own_triggers_find_missing(const Registration *entry);

#endif
