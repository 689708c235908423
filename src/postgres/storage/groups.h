/*
 * groups.h
 *	  The groups of items that must be apart. Users name one by a value, and the core by a number.
 */
#ifndef POSTGRES_GROUPS_H
#define POSTGRES_GROUPS_H

#include "postgres/storage/access.h"

/* The core's number for a value of the column "apart"; 0 for a null. */
extern int32 group_of(Access *access, NullableDatum value);
extern NullableDatum value_of_group(const Access *access, int32 group);

/* Unlike the number, this is the same in every session, and after a dump and restore. */
extern uint32 hash_of_group(Access *access, int32 group);

/* Numbers for groups that last as long as the current memory context. */
extern struct GroupNumbers *group_numbers_create(void);

#endif
