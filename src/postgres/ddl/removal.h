/*
 * removal.h
 *	  Removing a packing.
 */
#ifndef POSTGRES_REMOVAL_H
#define POSTGRES_REMOVAL_H

#include "postgres/storage/registry.h"

/* Drops whatever is left of its triggers and tables, and its entry. Checks no rights. */
extern void remove_packing(const Registration *entry, DropBehavior behavior);

#endif
