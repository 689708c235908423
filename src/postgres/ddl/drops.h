/*
 * drops.h
 *	  The drops that must be seen before they happen.
 */
#ifndef POSTGRES_DROPS_H
#define POSTGRES_DROPS_H

#include "postgres/compat.h"

/* Called once, when the library is loaded. */
extern void drops_watch_relations(void);

#endif
