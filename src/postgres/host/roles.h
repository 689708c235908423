/*
 * roles.h
 *	  Running users' code as a chosen role, without lending that role's rights to others.
 */
#ifndef POSTGRES_ROLES_H
#define POSTGRES_ROLES_H

#include "postgres/compat.h"

/* Whether "role" can do all that "other" can, if need be after SET ROLE. */
extern bool role_has_rights_of(Oid role, Oid other);

/*
 * The role as which to run code that "author" wrote, where "user" would run it. It has no right
 * that either of the two lacks.
 */
extern Oid role_common_to(Oid user, Oid author);

/*
 * Calls the function as the role, in a security-restricted operation, and undoes any change that
 * it makes to settings. Meanwhile a SQL-callable function or a trigger that another role controls
 * runs as role_common_to() the two.
 */
extern void run_as_role(Oid role, void (*function)(void *), void *argument);

#endif
