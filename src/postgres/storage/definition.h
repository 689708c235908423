/*
 * definition.h
 *	  A packing's registration, kept a second time as part of the database's schema.
 */
#ifndef POSTGRES_DEFINITION_H
#define POSTGRES_DEFINITION_H

#include "postgres/storage/registry.h"

/* Creates or replaces it, unless it says so already. Does nothing before the update to 1.1. */
extern void definition_write(const Registration *entry);

/* What a trigger with the function robustpack.definition() says. Fails with 22023 if nothing. */
extern Registration *definition_read(const Trigger *trigger);

/* A sentence if the packing's definition is missing; else NULL. */
extern const char *definition_find_fault(const Registration *entry);

#endif
