/*
 * checks.h
 *	  Following a schema change that touched a packing, or refusing it.
 */
#ifndef POSTGRES_CHECKS_H
#define POSTGRES_CHECKS_H

#include "postgres/ddl/command.h"
#include "postgres/storage/registry.h"

/* At the end of a command, for all packings. */
extern void follow_command(const Command *command);

/* Fails with 2BP01. */
extern void refuse_change(const Registration *entry, const char *detail) __attribute__((noreturn));

#define NEEDS_KEY_INDEX "It finds a row through the unique index on its key."

#endif
